#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/suggest.h"
#include "command.h"
#include "study/quantities.h"
#include "work/stop.h"
#include "write/instance_json.h"

typedef struct Recipe {
    const SbGenerator *generator;
    Block grid; /* for its axes */
    uint64_t points;
    uint64_t count; /* at each */
} Recipe;

static bool choose_family(Recipe *recipe, const char *name, Fault *fault) {
    Suggestion suggestion = suggestion_for(name);
    for (int index = 0; sb_generator_at(index) != NULL; index++) {
        suggestion_offer(&suggestion, sb_generator_at(index)->name);
    }
    recipe->generator = sb_generator_named(name);
    return recipe->generator != NULL || fault_unknown(fault, "family", &suggestion);
}

static bool check_axis(Recipe *recipe, const Axis *axis, Fault *fault) {
    const SbParameter *parameters = recipe->generator->parameters;
    int index = sb_parameter_index(parameters, axis->name);
    if (index < 0) {
        Suggestion suggestion = suggestion_for(axis->name);
        for (; parameters->name != NULL; parameters++) {
            suggestion_offer(&suggestion, parameters->name);
        }
        return fault_unknown(fault, "parameter", &suggestion);
    }
    SbError error;
    recipe->points *= axis->count;
    return (axis_suits(axis, &parameters[index], &error) ||
            fault_set(fault, "%s", error.message)) &&
           (recipe->points <= MAX_RUNS ||
            fault_set(fault, "the grid has more points than the limit of %d", MAX_RUNS));
}

static bool read_recipe(const Invocation *invocation, Recipe *recipe, Fault *fault) {
    const char *count = value_of(invocation, "count");
    bool is_sound = choose_family(recipe, invocation->operands[0], fault) &&
                    apply_block_options(invocation, &recipe->grid, fault) &&
                    (count == NULL || parse_count("--count", count, &recipe->count, fault));
    for (int k = 0; is_sound && k < recipe->grid.axis_count; k++) {
        is_sound = check_axis(recipe, &recipe->grid.axes[k], fault);
    }
    return is_sound;
}

/* Sets the point's values, and names it by the family and the parameters that were given. */
static void describe_point(const Recipe *recipe, uint64_t point, double *values, char *name,
                           size_t size) {
    for (int k = 0; k < SB_MAX_PARAMETERS; k++) {
        values[k] = NAN;
    }
    snprintf(name, size, "%s", recipe->generator->name);
    uint64_t stride = recipe->points;
    for (int k = 0; k < recipe->grid.axis_count; k++) {
        const Axis *axis = &recipe->grid.axes[k];
        stride /= axis->count;
        double value = axis_value(axis, point / stride % axis->count);
        values[sb_parameter_index(recipe->generator->parameters, axis->name)] = value;
        snprintf(name + strlen(name), size - strlen(name), " %s=%.15g", axis->name, value);
    }
}

static bool write_point(const Recipe *recipe, uint64_t point, Fault *fault) {
    double values[SB_MAX_PARAMETERS];
    char family[SB_MAX_ID_BYTES - 24];
    describe_point(recipe, point, values, family, sizeof family);
    for (uint64_t index = 0; index < recipe->count && !ferror(stdout); index++) {
        SbError error;
        SbInstance *instance = sb_generate(recipe->generator, values, index, &error);
        if (instance == NULL) {
            return fault_set(fault, "%s: %s", family, error.message);
        }
        char name[SB_MAX_ID_BYTES + 1];
        snprintf(name, sizeof name, "%s #%" PRIu64, family, index + 1);
        SbInstance named = *instance;
        named.name = name;
        write_instance_json(stdout, &named);
        sb_instance_free(instance);
    }
    return true;
}

static int run_generate(const Invocation *invocation, Fault *fault) {
    Recipe recipe = {.grid = block_new(), .points = 1, .count = 1};
    bool is_sound = read_recipe(invocation, &recipe, fault);
    for (uint64_t point = 0; is_sound && point < recipe.points; point++) {
        is_sound = write_point(&recipe, point, fault);
    }
    block_free(&recipe.grid);
    return is_sound ? 0 : EXIT_BAD_USAGE;
}

static const OptionInfo OPTIONS[] = {
    {"param", "NAME=V", "a parameter of the family; also V1,V2,... and LOW:HIGH:STEP; repeatable"},
    {"count", "N", "instances for each choice of parameters (default: 1)"},
    {0}};

const Command GENERATE_COMMAND = {
    .name = "generate",
    .usage = "FAMILY [--param NAME=V]... [--count N]",
    .summary = "write seeded instances as JSON Lines",
    .description = "Writes instances to standard output, one a line. The same parameters give the "
                   "same instances on every machine. 'schedbound list families' gives the families "
                   "and their parameters.",
    .example =
        "schedbound generate single --param n=100 --param spread=0.2,1 --count 50 > set.jsonl",
    .options = OPTIONS,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_generate};
