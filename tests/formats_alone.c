/* Linked with all the readers and writers, and neither MPI nor HDF5. Writes the file that it is
 * given as JSON. */
#include "read/input.h"
#include "write/instance_json.h"

int main(int argc, char **argv) {
    ReadOptions options = read_options_default();
    Fault fault = {"name an input"};
    InputItem item;
    Input *input = argc == 2 ? input_open(argv[1], &options, &fault) : NULL;
    bool has_item = input != NULL && input_next(input, &item, &fault) == INPUT_ITEM;
    SbInstance *instance = has_item ? input_parse(input, NULL, &fault) : NULL;
    if (input != NULL) {
        input_close(input);
    }
    if (instance == NULL) {
        fprintf(stderr, "%s\n", fault.text);
        return 1;
    }
    write_instance_json(stdout, instance);
    sb_instance_free(instance);
    return 0;
}
