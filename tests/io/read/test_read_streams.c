/* Files, pipes, gzip and wide encodings; seeking, digests, and the limits on size. */
#include <zlib.h>

#include "io/read/reading.h"
#include "read/id_table.h"
#include "read/input_limits.h"
#include "toolkit/random.h"

enum { LINE_COUNT = 20000 };

typedef enum Storage { PLAIN, GZIPPED, UTF16, STORAGE_COUNT } Storage;

static gzFile start_saving(bool is_gzipped) {
    unlink(INPUT_PATH);
    gzFile file = gzopen(INPUT_PATH, is_gzipped ? "wb4" : "wbT");
    require(file != NULL, "cannot write the input");
    return file;
}

/* Line k has one job with p = k. Blank lines come between, and gzip has several members. */
static void save_lines(Storage storage) {
    gzFile file = start_saving(storage == GZIPPED);
    gzputs(file, storage == UTF16 ? "\xFF\xFE" : "\xEF\xBB\xBF");
    for (int k = 0; k < LINE_COUNT; k++) {
        char line[64];
        snprintf(line, sizeof line, "{\"jobs\":[{\"p\":%d}]}\r\n%s", k, k % 10 == 9 ? "\n" : "");
        for (const char *at = line; *at != '\0'; at++) {
            gzwrite(file, (char[]){*at, 0}, storage == UTF16 ? 2 : 1);
        }
        if (k % 7000 == 0) {
            gzflush(file, Z_FINISH);
        }
    }
    gzclose(file);
}

static Input *opened(const char *path, const ReadOptions *options) {
    Fault fault;
    Input *input = input_open(path, options, &fault);
    require(input != NULL, "%s", fault.text);
    return input;
}

static double next_time(Input *input, InputItem *item) {
    Fault fault = {{0}};
    require(input_next(input, item, &fault) == INPUT_ITEM, "no item: %s", fault.text);
    SbInstance *instance = input_parse(input, NULL, &fault);
    require(instance != NULL, "%s", fault.text);
    double time = instance->pair_time[0];
    sb_instance_free(instance);
    return time;
}

static void another_reader_finds_each_item_by_its_position(void **state) {
    (void)state;
    static InputItem items[LINE_COUNT];
    ReadOptions options = read_options_default();
    SbRandom random = sb_random(4, 0);
    Fault fault;
    InputItem item;
    for (Storage storage = 0; storage < STORAGE_COUNT; storage++) {
        save_lines(storage);
        Input *input = opened(INPUT_PATH, &options);
        for (int k = 0; k < LINE_COUNT; k++) {
            assert_int_equal(input_next(input, &items[k], &fault), INPUT_ITEM);
            assert_int_equal(items[k].position.line, 1 + k + k / 10);
        }
        assert_int_equal(input_next(input, &item, &fault), INPUT_END);
        input_close(input);
        input = opened(INPUT_PATH, &options);
        for (int trial = 0; trial < 30; trial++) {
            int64_t k = sb_random_below(&random, LINE_COUNT - 1);
            assert_true(input_seek(input, items[k].position, &fault));
            for (int64_t next = k; next < k + 2; next++) {
                assert_near(next_time(input, &item), next, 0);
                assert_memory_equal(&item.position, &items[next].position, sizeof item.position);
                assert_true(digest_equal(item.content, items[next].content));
            }
        }
        input_close(input);
    }
}

static void a_pipe_reads_and_seeks_within_what_it_holds(void **state) {
    (void)state;
    static const char TEXT[] = "2\n1\n35 2 3\n1\n11 4 5\n";
    int ends[2];
    require(pipe(ends) == 0 && write(ends[1], TEXT, strlen(TEXT)) > 0, "no pipe");
    close(ends[1]);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    ReadOptions options = read_options_default();
    Input *input = opened(path, &options);
    InputItem items[8];
    Fault fault;
    for (int k = 0; k < 8; k++) {
        assert_near(next_time(input, &items[k]), k < 4 ? 35 : 11, 0);
        assert_false(k > 0 && digest_equal(items[k].content, items[k - 1].content));
    }
    assert_true(input_seek(input, items[3].position, &fault));
    assert_near(next_time(input, &items[0]), 35, 0);
    assert_true(digest_equal(items[0].content, items[3].content));
    input_close(input);
    close(ends[0]);
}

static Digest first_digest(const char *text, const char *option_line, uint64_t ordinal) {
    save_input(text, strlen(text));
    ReadOptions options = options_from(option_line);
    Input *input = opened(INPUT_PATH, &options);
    InputItem item;
    for (uint64_t k = 0; k <= ordinal; k++) {
        next_time(input, &item);
    }
    input_close(input);
    return item.content;
}

/* Stored results are keyed by these values, so no release may change them. */
static void digests_are_pinned(void **state) {
    (void)state;
    Digest json = first_digest("{\"jobs\":[{\"p\":1}]}", "", 0);
    assert_true(
        digest_equal(json, digest_with_text(digest_of("{\"jobs\":[{\"p\":1}]}", 18), "json")));
    assert_int_equal(json.low, 0xAE45384F565C1ECCU);
    assert_true(
        digest_equal(json, first_digest("\n {\"jobs\":[{\"p\":1}]}\n", "--format json", 0)));
    assert_true(digest_equal(
        json, first_digest("{\"jobs\":[{\"p\":2}]}\n{\"jobs\":[{\"p\":1}]}\r\n", "", 1)));
    assert_int_equal(first_digest("p\n1\n", "", 0).low, 0xE5A8C2177A6D103DU);
    assert_int_equal(first_digest("1\n1\n35 2 3\n", "--format orlib-sch", 2).low,
                     0xCC0848E8AADCB976U);
}

static void expect(const char *outcome, const char *remark) {
    assert_true(saved_input_gives(&(Case){"saved", "", outcome, NULL, remark}));
}

#define SAVE(literal) save_input(literal, sizeof(literal) - 1)

static void wide_encodings_are_recognised(void **state) {
    (void)state;
    SAVE("\xFE\xFF\0j\0\t\0p\0\n\x4E\x2D\0\t\0"
         "3");
    expect("{id:\xE4\xB8\xAD,p:3}", NULL);
    SAVE("p\0\n\0"
         "3\0");
    expect("{p:3}", NULL);
    SAVE("\xFF\xFE\0\0p\0\0\0\n\0\0\0"
         "3\0\0\0");
    expect("{p:3}", NULL);
    SAVE("\xFF\xFEp\0\n\0"
         "3");
    expect("error: in: the UTF-16LE text ends within a character", NULL);
    SAVE("p\n3\n4\0\0\0\0");
    expect("error: in:3: there is a NUL byte", NULL);
}

/* These converters hold a letter back, in case an accent follows it. */
static void the_last_letter_is_converted(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("Vietnamese", "p,job\n5,A\n7,AB", "{id:AB,p:7}", "--encoding CP1258"),
        READS("Hebrew", "p,job\n7,\xE0\xE1", "{id:\xD7\x90\xD7\x91,p:7}", "--encoding CP1255"),
    };
    CHECK_CASES(CASES);
}

static void a_cut_gzip_file_gives_its_whole_lines_and_then_breaks(void **state) {
    (void)state;
    save_lines(GZIPPED);
    assert_int_equal(truncate(INPUT_PATH, 2000), 0);
    expect("single {jobs:[{p:100}]}", "error: in:");
    expect("error: ", "the gzip data ends early: the file is truncated");
    FILE *file = fopen(INPUT_PATH, "r+");
    require(file != NULL, "cannot change the input");
    fseek(file, 12, SEEK_SET);
    fputs("????", file);
    fclose(file);
    expect("error: ", "the gzip data is damaged");
}

static void save_repeated(bool is_gzipped, const char *head, char filler, size_t size) {
    static char block[1 << 16];
    memset(block, filler, sizeof block);
    gzFile file = start_saving(is_gzipped);
    gzputs(file, head);
    for (size_t written = 0; written < size; written += sizeof block) {
        gzwrite(file, block, sizeof block);
    }
    gzclose(file);
}

static void input_past_the_limits_is_refused(void **state) {
    (void)state;
    save_repeated(true, "p\n1\n", '\n', UNSUSPECTED_BYTES + MIB);
    expect("error: in: one instance unpacks to more than 64 MiB", NULL);
    save_repeated(false, "p,w\n1,2\n", '7', MAX_ROW_BYTES + MIB);
    expect("error: in:3: this row is longer than the limit of 16 MiB", NULL);
    save_repeated(false, "p,w\n1,2\n3", ',', MIB);
    expect("error: in:3: this row has more cells than the limit", NULL);
    assert_int_equal(truncate(INPUT_PATH, (off_t)MAX_ITEM_BYTES + 1), 0); /* a sparse file */
    expect("error: in: one instance takes more than the limit of 2048 MiB", NULL);
}

static void what_cannot_be_opened_is_named(void **state) {
    (void)state;
    ReadOptions options = read_options_default();
    Fault fault;
    assert_null(input_open("absent.csv", &options, &fault));
    assert_contains(fault.text, "absent.csv: cannot open the file: No such file");
    assert_null(input_open(".", &options, &fault));
    assert_contains(fault.text, ".: this is a folder");
}

/* The ids rise at first, and then come in any order. */
static void ids_keep_their_index(void **state) {
    (void)state;
    enum { RANGE = 3000 };
    int32_t index_of[RANGE];
    memset(index_of, 0xFF, sizeof index_of);
    IdTable table = {0};
    SbRandom random = sb_random(5, 0);
    for (int trial = 0; trial < 4 * RANGE; trial++) {
        int number = trial < 300 ? 3 * (trial / 2) : (int)sb_random_below(&random, RANGE);
        char id[16];
        snprintf(id, sizeof id, "j%d", number);
        assert_int_equal(id_table_find(&table, span_of(id)), index_of[number]);
        index_of[number] = index_of[number] == ID_ABSENT ? table.count : index_of[number];
        assert_int_equal(id_table_add(&table, span_of(id)), index_of[number]);
        assert_string_equal(id_table_at(&table, index_of[number]).text, id);
    }
    id_table_free(&table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(another_reader_finds_each_item_by_its_position),
        cmocka_unit_test(a_pipe_reads_and_seeks_within_what_it_holds),
        cmocka_unit_test(digests_are_pinned),
        cmocka_unit_test(wide_encodings_are_recognised),
        cmocka_unit_test(the_last_letter_is_converted),
        cmocka_unit_test(a_cut_gzip_file_gives_its_whole_lines_and_then_breaks),
        cmocka_unit_test(input_past_the_limits_is_refused),
        cmocka_unit_test(what_cannot_be_opened_is_named),
        cmocka_unit_test(ids_keep_their_index),
    };
    return RUN_READING_TESTS(tests);
}
