/* Workbooks, made from sketches. tests/program/test_workbooks.py has those of real programs. */
#include "io/read/reading.h"
#include "io/read/workbook_sketch.h"
#include "read/input_limits.h"
#include "read/workbook/number_format.h"

static bool sketch_gives(const Case *c) {
    unlink(INPUT_PATH);
    FILE *file = fopen(INPUT_PATH, "wb");
    require(file != NULL, "cannot write the input");
    sketch_write(span_of(c->text), file);
    fclose(file);
    return saved_input_gives(c);
}

static void check_sketches(const Case *cases, size_t count) {
    int failures = 0;
    for (size_t k = 0; k < count; k++) {
        failures += !sketch_gives(&cases[k]);
    }
    assert_int_equal(failures, 0);
}

#define CHECK_SKETCHES(cases) check_sketches(cases, sizeof(cases) / sizeof(Case))
#define JOBS "\f=Jobs\n"
#define XML(rows) "\f<Jobs\n<worksheet><sheetData>" rows "</sheetData></worksheet>"
#define TEXT(text) "<c t='inlineStr'><is><t>" text "</t></is></c>"
#define BOOK(settings)                                                                             \
    "\fxl/workbook.xml\n<workbook>" settings                                                       \
    "<sheets><sheet name='Jobs' r:id='r1'/></sheets></workbook>"
#define AB "single {jobs:[{id:a,p:3},{id:b,p:4}]}\n"
#define WEIGHED "single {jobs:[{id:a,p:3,w:7},{id:b,p:4,w:9}]}\n"
#define TIMES JOBS "Job|p\na|3\nb|4"
#define MACHINES                                                                                   \
    "{machines:[Saw,Mill],jobs:[{id:a,p:[3,5],w:7},{id:b,p:[4,6],w:9},{id:c,p:[1,2],w:2}]}"
#define WEIGHTS "\f=Weights\nJob|Weight\nc|2\nb|9\na|7"

static void cells_mean_what_they_show(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("plain", TIMES, AB, .remark = "read as --format xlsx"),
        READS(
            "shared and rich strings",
            XML("<row><c t='s'><v>1</v></c><c t='s'><v>0</v></c></row><row><c "
                "t='s'><v>2</v></c><c><v>3</v></c></row>") "\fxl/"
                                                           "strings.xml\n<sst><si><r><t>Processing_"
                                                           "x000D_\n</t></r><r><t>time</t></r></"
                                                           "si><si><t> Job </t></si>"
                                                           "<si><t>a_x005F_x0041_</"
                                                           "t><rPh><t>reading</t></rPh></si></sst>",
            "{id:a_x0041_,p:3}"),
        READS(
            "prefixes, and rows out of order",
            "\f<Jobs\n<x:worksheet><x:sheetData><x:row r='9'><x:c r='C9'><x:v>3</x:v></x:c></x:row>"
            "<x:row r='2'><x:c r='C2' "
            "t='str'><x:f>A1</x:f><x:v>p</x:v></x:c></x:row></x:sheetData></x:worksheet>",
            "{jobs:[{p:3}]}"),
        READS("no thousands in a number", JOBS "p|w\n1.234|2.2000000000000002", "{p:1.234,w:2.2}"),
        READS("numbers as text", JOBS "p|w\n1,5|2", "{p:1.5,w:2}"),
        READS("and beside numbers", JOBS "p|w\n1,5|1.234", "{p:1.5,w:1.234}", "--decimal comma"),
        READS("quotes and separators", JOBS "Job|Note|p\n\"a\", b|5\" pipe|3", "{id:\\a\\, b,p:3}"),
        READS("a formula's value", JOBS "p\n=0.1*3=0.30000000000000004", "{p:0.3}"),
        READS("dates", JOBS "r|p (h)|due\n@2:45730.333333333336|2|@1:45731", "{p:2,due:16}",
              .remark = "time 0 is 2025-03-14 08:00"),
        READS("dates from 1904", JOBS "r|p (h)\n@2:44268.5|2" BOOK("<workbookPr date1904='true'/>"),
              "{p:2}", .remark = "time 0 is 2025-03-14 12:00"),
        READS(
            "dates as text",
            XML("<row>" TEXT("r") TEXT(
                "p (s)") "</row><row><c t='d'><v>2025-03-14T08:00:00</v></c><c><v>2</v></c></row>"),
            "{p:2}", .remark = "time 0 is 2025-03-14 08:00"),
        READS("a date shown as its time", JOBS "r|p (h)\n@3:45730.25|2", "{p:2}",
              .remark = "time 0 is 2025-03-14 06:00"),
        READS("hours and minutes", JOBS "p\n@3:0.0625\n@3:1.5", "{p:90},{p:2160}",
              .remark = "in minutes"),
        READS("seconds", JOBS "p\n@4:1.0000115740740741", "{p:86401}", .remark = "in seconds"),
        READS("a unit in the format", JOBS "p|due (h)\n@5:45|2", "{p:45,due:120}"),
        REFUSED("a clock as text stays open", JOBS "p\n@3:0.0625\n1:30",
                ": sheet 'Jobs', cell A3: '1:30' may be", .remark = "--clock"),
        READS("and is settled alone", JOBS "p\n@3:0.0625\n1:30", "{p:5400},{p:90}", "--clock m:ss"),
        REFUSED("the place of a fault", JOBS "Plan\n\n||Job|p\n||a|3\n||b|soon",
                ": sheet 'Jobs', cell D5: 'soon'"),
        REFUSED("an error", JOBS "p|due\n3|#N/A",
                ": sheet 'Jobs', cell B2: the cell shows the error #N/A"),
        REFUSED("an error first in its row", JOBS "p|w\n1|1\n#DIV/0!|2",
                ": sheet 'Jobs', cell A3: the cell shows the error #DIV/0!"),
        REFUSED("an error for an id", JOBS "order|p\n#REF!|3",
                ": sheet 'Jobs', cell A2: the cell shows the error #REF!"),
        READS("an error that is not used", JOBS "p|due\n3|#N/A", "{jobs:[{p:3}]}", "--ignore due",
              "warning: in: sheet 'Jobs', cell B2: 1 cell with an error"),
        REFUSED("no stored value", JOBS "p\n1\n=A2*2",
                ": sheet 'Jobs', cell A3: the cell's formula has no stored value"),
        REFUSED("zeros for values", JOBS "p\n1\n=A2*2=0" BOOK("<calcPr fullCalcOnLoad='1'/>"),
                ": sheet 'Jobs', cell A3: the cell's formula has no stored value"),
        READS("a true zero", JOBS "p\n=1+1=2\n=A2*0=0" BOOK("<calcPr fullCalcOnLoad='1'/>"),
              "{p:2},{p:0}"),
    };
    CHECK_SKETCHES(CASES);
}

static void number_formats_are_told_apart(void **state) {
    (void)state;
    static const char *const PLAIN[] = {"General",      "0.00E+00", "#,##0 \"days ago\"",
                                        "[Red]0.0;[h]", "0.0\\m",   "_-* #,##0.00\\ [$kr-414]_-",
                                        "0%",           "@"};
    for (size_t k = 0; k < sizeof PLAIN / sizeof PLAIN[0]; k++) {
        NumberFormat format = number_format_read(span_of(PLAIN[k]));
        require(!format.has_date && !format.has_day && !format.has_clock && !format.unit, "%s",
                PLAIN[k]);
    }
    assert_true(number_format_read(span_of("[$-407]DD\\.MM\\.YYYY;@")).has_date);
    assert_true(number_format_read(span_of("d-mmm")).has_date);
    assert_false(number_format_read(span_of("d \"d\" h:mm")).has_date);
    assert_true(number_format_read(span_of("[mm]")).is_elapsed);
    assert_true(number_format_read(span_of("mm:ss.000")).has_seconds);
    assert_int_equal(number_format_read(span_of("0.0\\ \\h")).unit, UNIT_HOUR);
    assert_int_equal(number_format_read(span_of("0000")).digits, 4);
}

#define HIDDEN_COLUMN                                                                              \
    "\f<Jobs\n<worksheet><cols><col min='2' max='3' hidden='1'/></cols><sheetData><row>" TEXT("p") \
        TEXT("w") "</row><row><c><v>3</v></c><c><v>7</v></c></row></sheetData></worksheet>"

static void a_sheets_layout_changes_nothing_quietly(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("titles and margins", JOBS "\n|Weekly plan\n\n|Job|p\n|a|3\n\n|b|4\n&B2:C2", AB),
        READS("the header's row", JOBS "\np|w\n\nJob|p\na|3\nb|4", AB, "--header-line 4"),
        READS("no header", JOBS "|a|3\n|b|4", AB, "--columns job,p"),
        READS("transposed", JOBS "Job|a|b\np|3|4", AB),
        READS("merged downwards", JOBS "order|p\nx|3\n|4\n&A2:A3",
              "orders:[{id:x,w:1,jobs:[1,2]}]"),
        READS("a merged number", JOBS "p_a|p_b\n3\n4|5\n&A2:B2", "{p:3},{p:[4,5]}",
              .remark = "warning: in: sheet 'Jobs', cell A2: 1 merged number"),
        READS("rows of double height", JOBS "Job|p\na|3\n\nb|4\n\n&A2:A3\n&B2:B3\n&A4:A5\n&B4:B5",
              AB),
        READS("a header of two levels",
              JOBS "Job|Processing time "
                   "(h)||Weight\n|Saw|Mill\na|3|5|7\nb|4|6|9\nc|1|2|2\n&A1:A2\n&B1:C1\n&D1:D2",
              MACHINES, .remark = "in hours"),
        READS("a group of fields", JOBS "Job|Figures\n|p|w\na|3|7\nb|4|9\n&B1:C1", WEIGHED),
        READS("a sum without a label", TIMES "\n|=SUM(B2:B3)=7", AB,
              .remark = "warning: in: sheet 'Jobs', cell B4: 1 totals row: left out"),
        READS("a table's totals", TIMES "\nErgebnis|=SUBTOTAL(109,T[p])=7", AB,
              .remark = "warning: "),
        READS("a sum across", JOBS "Job|p\na|3\nb|=SUM(C3:D3)=4", AB),
        READS("a hidden row", JOBS "Job|p\na|3\n~b|4", AB,
              .remark = "warning: in: sheet 'Jobs', cell A3: 1 hidden row"),
        READS("confirmed", JOBS "Job|p\na|3\n~b|4", AB, "--hidden read"),
        READS("left out", JOBS "Job|p\na|3\n~x|9\nb|4", AB, "--hidden skip",
              "1 hidden row: left out"),
        READS("a hidden column", HIDDEN_COLUMN, "{p:3,w:7}",
              .remark = "warning: in: sheet 'Jobs', cell B1: 1 hidden column"),
        READS("left out too", HIDDEN_COLUMN, "{p:3}", "--hidden skip"),
    };
    CHECK_SKETCHES(CASES);
}

#define WEEKS "\f=Week 1\nJob|p\na|3\f=Week 2\np|Job\n4|b"
#define STOCK "\f=Stock\nPart|Count\nbolt|12"

static void the_jobs_sheet_is_found_or_asked_for(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("beside text", "\f=Read me\nOur jobs\f=Empty\n" TIMES, AB,
              .remark = "sheets not read: 'Read me'"),
        READS(
            "beside numbers", STOCK TIMES, AB,
            .remark =
                "warning: in: sheets with numbers, dates or job ids are not read: 'Stock'. --sheet "
                "'Jobs,' confirms"),
        READS("confirmed", STOCK TIMES, AB, "--sheet Jobs,"),
        READS("beside pairs of jobs", TIMES "\f=Rules\nFirst|Then\na|b", AB,
              .remark = "warning: in: sheets with numbers, dates or job ids are not read: 'Rules'"),
        READS("beside a plan", TIMES "\f=Plan\nJob|Machine|Start|End\na|1|0|3\nb|2|0|4", AB,
              .remark = "warning: "),
        READS("beside machines", "\f=Machines\nMachine|Speed\nM1|2\nM2|1" TIMES, AB,
              "--problem single",
              "warning: in: the sheet 'Machines', which describes machines, is not read"),
        REFUSED("two sheets", WEEKS, ": several sheets may hold the jobs ('Week 1', 'Week 2')",
                .remark = "--sheet 'Week 1,Week 2'"),
        READS("one of them", WEEKS, "{jobs:[{id:b,p:4}]}", "--sheet week 2"),
        READS("both", WEEKS, AB, "--sheet Week 1,Week 2"),
        READS("one of two with other titles", "\f=A\nJob|Hours\na|3\nb|4\f=B\nJob|Hours\na|5\nb|6",
              AB, "--sheet A", "warning: "),
        READS("a comma in a name", "\f=a, b\np\n3" TIMES, "{jobs:[{p:3}]}", "--sheet a, b"),
        READS("a picked title", STOCK JOBS "Job|Dauer\na|3\nb|4", AB, "--columns p=Dauer",
              "warning: "),
        READS("a hidden rival", "\f~Old\np\n9" TIMES, AB,
              .remark = "warning: in: sheets with numbers, dates or job ids are not read: 'Old'"),
        READS("hidden weights", TIMES "\f~Weights\nJob|w\na|7\nb|9", AB, .remark = "warning: "),
        READS("and named", TIMES "\f~Weights\nJob|w\na|7\nb|9", WEIGHED, "--sheet Jobs,Weights"),
        READS("hidden jobs", "\f=Cover\nHello\f~Data\np\n3", "{p:3}",
              .remark = "warning: in: the jobs are read from the hidden sheet 'Data'"),
        REFUSED("no such sheet", WEEKS,
                ": the workbook has no sheet 'Week 3': its sheets are 'Week 1', 'Week 2'",
                "--sheet Week 3"),
        REFUSED("an empty sheet", TIMES "\f=Empty\n", ": the sheet 'Empty' is empty",
                "--sheet Empty"),
        REFUSED("nothing", "\f=Empty\n", ": the workbook is empty"),
    };
    CHECK_SKETCHES(CASES);
}

#define SQUARE "\f=Times\n3|5\n4|6"

static void sheets_are_joined(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("by id", TIMES "\f=More\nw|ID\n9|b\n7|a", WEIGHED,
              .remark = "joined to the jobs by 'ID'"),
        READS("also with --sheet", TIMES "\f=More\nw|ID\n9|b\n7|a", WEIGHED, "--sheet Jobs"),
        READS("named by the other", TIMES "\f=More\nw|ID\n9|b\n7|a",
              "{id:b,p:4,w:9},{id:a,p:3,w:7}", "--sheet More"),
        READS("alone", TIMES "\f=More\nw|ID\n9|b\n7|a", AB, "--sheet Jobs,"),
        READS("by position", TIMES "\f=More\nWeight\n7\n9", WEIGHED,
              .remark = "warning: in: the sheet 'More' is joined to the jobs by position"),
        READS("named by the sheet", TIMES "\f=Weights\nJob|Value\nb|9\na|7", WEIGHED),
        READS("a bare row", TIMES "\f=Weights\n7|9", WEIGHED, .remark = "warning: "),
        READS("bare pairs", TIMES "\f=Due dates (h)\nb|9\na|7", "{id:a,p:3,due:7},{id:b,p:4,due:9}",
              "--time-unit h"),
        READS("transposed", TIMES "\f=More\nJob|b|a\nWeight|9|7", WEIGHED),
        READS("machines as rows", WEIGHTS "\f=T\nMachine\\Job|a|b|c\nSaw|3|4|1\nMill|5|6|2",
              MACHINES),
        READS("under a caption",
              WEIGHTS "\f=Processing times\nAll of them\nMachine|a|b|c\nSaw|3|4|1\nMill|5|6|2",
              MACHINES),
        READS("machines as columns", WEIGHTS "\f=T\nJobs / Machines|Saw|Mill\na|3|5\nb|4|6\nc|1|2",
              MACHINES),
        READS("told by their number", WEIGHTS "\f=Times\n|a|b|c\nSaw|3|4|1\nMill|5|6|2", MACHINES),
        READS("bare times", "\f=Times\n3|4|1\n5|6|2\f=Weights\n7\n9\n2",
              "{p:[3,5],w:7},{p:[4,6],w:9},{p:[1,2],w:2}", .remark = "warning: "),
        READS("a square", SQUARE, "{p:[3,5]},{p:[4,6]}",
              .remark = "warning: in: the sheet 'Times' is read with a row for each job and a "
                        "column for each machine, which is a guess"),
        READS("releases by machine", "\f=T\nJob|M1|M2\na|3|5\f=Release dates\nJob|M1|M2\na|1|2",
              "{id:a,p:[3,5],r:[1,2]}"),
        READS(
            "a long table",
            "\f=T\njob|machine|p\na|Saw|3\na|Mill|5\nb|Saw|4\nb|Mill|6\nc|Saw|1\nc|Mill|2" WEIGHTS,
            MACHINES),
        READS("by order", JOBS "order|p\nx|3\nx|4\f=Orders\nOrder|Weight\nx|5",
              "orders:[{id:x,w:5,jobs:[1,2]}]"),
        READS("times by product",
              "\f=Products\nProduct|Duration\nbolt|4\nnut|3\npin|1" JOBS
              "Job|Product\na|nut\nb|bolt",
              AB),
        READS("columns of no known field", TIMES "\f=More\nJob|Gewicht\nb|9\na|7", AB,
              .remark = "warning: in: ignored, but could change the answer: 'Gewicht'"),
        READS("and picked", TIMES "\f=More\nJob|Gewicht\nb|9\na|7", WEIGHED, "--columns w=Gewicht"),
        READS("a job too many", TIMES WEIGHTS, WEIGHED,
              .remark = "warning: in: sheet 'Weights', cell A2: 'c' is not on the sheet 'Jobs', "
                        "and so left out"),
        REFUSED("a job too few", TIMES "\f=More\nJob|w\na|7",
                ": sheet 'More', which has nothing for the job in sheet 'Jobs', cell A3: ",
                .remark = "warning: in: sheet 'Jobs', cell A3: 'b' is not on the sheet 'More'"),
        REFUSED("a fault on the other sheet", TIMES "\f=More\nJob|w\nb|-9\na|7",
                ": sheet 'More', cell B2: '-9'"),
        REFUSED("an error for a key", TIMES "\f=More\nJob|w\na|7\n#REF!|9",
                ": sheet 'More', cell A3: the cell shows the error #REF!"),
        READS("keys as numbers and as text", JOBS "Job|p\n5|3\f=More\nJob|w\n\xEF\xBC\x95|7",
              "{id:5,p:3,w:7}"),
        REFUSED("a repeated id", TIMES "\f=More\nJob|w\na|7\na|9",
                ": sheet 'More', cell A3: the job id 'a' is repeated"),
        REFUSED("other ids", TIMES "\f=Weights\nJob|w\nx|7\ny|9",
                ": the sheet 'Weights' cannot be matched to the jobs on 'Jobs'"),
        REFUSED("another count", TIMES "\f=Weights\n7\n9\n1", ": ", .remark = "have 3 and 2 jobs"),
        REFUSED("rivals", TIMES "\f=A\nJob|w\na|7\nb|9\f=B\nJob|w\na|1\nb|1",
                ": both the sheets 'A' and 'B' have w", .remark = "--sheet 'Jobs,A'"),
        READS("settled", TIMES "\f=A\nJob|w\na|7\nb|9\f=B\nJob|w\na|1\nb|1", WEIGHED,
              "--sheet Jobs,A"),
        READS("a column twice", TIMES "\f=A\nJob|w|p\na|7|1\nb|9|1", WEIGHED, "--sheet Jobs,A",
              "warning: in: sheet 'A', cell C1: the column 'p' is not used"),
        READS("values above a header", TIMES "\f=A\nFactor|2\nJob|w\na|7\nb|9", WEIGHED,
              .remark = "warning: in: sheet 'A', cell B1: 1 value before the header"),
    };
    CHECK_SKETCHES(CASES);
}

static void other_and_damaged_files_are_refused(void **state) {
    (void)state;
    static const Case CASES[] = {
        REFUSED("another format", TIMES,
                ": this is a workbook or a zip archive: leave out --format", "--format swf"),
        REFUSED("binary", "\fxl/workbook.bin\n", ": this is a binary workbook (.xlsb)"),
        REFUSED("a document", "\fxl/workbook.xml\n<document/>",
                ": this Office document is no workbook"),
        REFUSED("OpenDocument", "\fxl/workbook.xml\n<a/>\fmimetype\n\fcontent.xml\n",
                ": this is an OpenDocument file (.ods): save it as .xlsx"),
        REFUSED("cut XML", "\f<Jobs\n<worksheet><sheetData>",
                ": the workbook is damaged in its part 'xl/1.xml'"),
        REFUSED("entities", "\f<Jobs\n<!DOCTYPE a [<!ENTITY b 'c'>]><a/>", ": ",
                .remark = "it declares a document type"),
        REFUSED("a missing string", XML("<row><c t='s'><v>0</v></c></row>"),
                ": the workbook is damaged: sheet 'Jobs', cell A1 has the value '0'"),
        REFUSED("a missing style", JOBS "p\n@9:1", ": ",
                .remark = "a style that the workbook lacks"),
        REFUSED("a cell outside", XML("<row><c r='XFE1'/></row>"), ": ",
                .remark = "a cell lies outside the sheet"),
        REFUSED("a cell twice", XML("<row><c r='A1'><v>1</v></c><c r='A1'><v>2</v></c></row>"),
                ": ", .remark = "it has sheet 'Jobs', cell A1 twice"),
    };
    CHECK_SKETCHES(CASES);
    static const Case FILES[] = {
        REFUSED("xls", "\xD0\xCF\x11\xE0....", ": this is a workbook in Excel's old format"),
        REFUSED("text", "p\n1\n", ": this is not an .xlsx workbook", "--format xlsx"),
    };
    CHECK_CASES(FILES);
    static const char ENCRYPTED[] =
        "\xD0\xCF\x11\xE0..E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e\0..";
    save_input(ENCRYPTED, sizeof ENCRYPTED);
    assert_true(saved_input_gives(&(Case)REFUSED("encrypted", "", ": this workbook is encrypted")));
}

static void expect_repeated(const char *head, const char *piece, size_t count, const char *tail,
                            const char *refusal) {
    SketchPart sketch;
    sketch_start(&sketch, head);
    for (size_t k = 0; k < count; k++) {
        fputs(piece, sketch.stream);
    }
    fputs(tail, sketch.stream);
    fclose(sketch.stream);
    bool holds = sketch_gives(&(Case)REFUSED("large", sketch.text, ": ", .remark = refusal));
    free(sketch.text);
    assert_true(holds);
}

static void a_small_file_cannot_take_much_memory(void **state) {
    (void)state;
    char spaces[1025];
    snprintf(spaces, sizeof spaces, "%1024s", "");
    expect_repeated("\f<Jobs\n<a>", spaces, UNSUSPECTED_BYTES / 1024 + 1, "</a>",
                    "the workbook unpacks to more than the limit");
    expect_repeated("\f<Jobs\n", "<a>", MAX_XML_DEPTH + 1, "", "nest too deeply");
    expect_repeated("", "\f=s\n", MAX_SHEETS + 1, "", "more sheets than the limit");
    expect_repeated("\f<Jobs\n<worksheet><sheetData><row><c r='XFD1'><v>1</v></c></row>",
                    "<row><c><v>1</v></c></row>", 1000, "</sheetData></worksheet>",
                    "spans more cells than the limit");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_mean_what_they_show),
        cmocka_unit_test(number_formats_are_told_apart),
        cmocka_unit_test(a_sheets_layout_changes_nothing_quietly),
        cmocka_unit_test(the_jobs_sheet_is_found_or_asked_for),
        cmocka_unit_test(sheets_are_joined),
        cmocka_unit_test(other_and_damaged_files_are_refused),
        cmocka_unit_test(a_small_file_cannot_take_much_memory),
    };
    return RUN_READING_TESTS(tests);
}
