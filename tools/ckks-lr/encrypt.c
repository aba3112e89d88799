#include "commands.h"
#include "estimate.h"
#include "folders.h"
#include "job.h"
#include "owner.h"
#include "private.h"
#include "progress.h"
#include "resources.h"

/* Those of keygen, but for any that are given again. */
static ckks_lr_table_options table_options(const arguments *given, const ckks_lr_recipe *recipe) {
    ckks_lr_table_options options = recipe->table;
    if (given->table.label) options.label = given->table.label;
    if (given->table.positive) options.positive = given->table.positive;
    if (given->table.drop) options.drop = given->table.drop;
    if (arguments_have(given, "--missing")) options.missing = given->table.missing;
    return options;
}

static ckks_status encrypt_table(const arguments *given, const engine *e,
                                 const ckks_lr_recipe *recipe, const ckks_lr_encryption *how) {
    __attribute__((cleanup(job_release))) training_job job = {0};
    const ckks_lr_table_options options = table_options(given, recipe);
    CKKS_TRY(open_table(&job.table, given->files[0], &options,
                        ckks_lr_scaling_columns(recipe->scaling)));
    data_layout layout;
    CKKS_TRY(estimate_layout(&layout, e, how, ckks_lr_table_rows(job.table)));
    const uint64_t bytes = layout_file_size(&layout, &e->setup.plan.chain);

    /* Opening the writer first frees the space of a part that a killed run left. */
    SCOPED_WRITER(writer);
    const ckks_file_header header = engine_file(e, CKKS_FILE_LR_DATA);
    catch_interrupts();
    CKKS_TRY(ckks_writer_create(&writer, given->output, &header, NULL));
    CKKS_TRY(check_disk(given->output, bytes));
    CKKS_TRY(ckks_lr_prepare(&job.prepared, job.table, recipe->scaling, &e->setup.options));
    CKKS_TRY(encrypt_rows(writer, e, how, job.prepared));

    report out = report_begin(given);
    report_count(&out, "rows", "rows", layout.rows);
    report_count(&out, "features", "features", layout.width - 1);
    report_size(&out, "data_bytes", "encrypted data", bytes);
    report_end(&out);
    return ckks_ok();
}

static ckks_status encrypt_as_key_holder(const arguments *given) {
    __attribute__((cleanup(owner_keys_release))) owner_keys keys = {0};
    CKKS_TRY(check_replaceable(given->output, CKKS_FILE_LR_DATA));
    CKKS_TRY(owner_keys_load(&keys, given));
    const ckks_lr_encryption how = {
        .setup = &keys.engine.setup, .scaling_id = keys.recipe->id, .secret = keys.secret};
    return encrypt_table(given, &keys.engine, keys.recipe, &how);
}

const command ENCRYPT_COMMAND = {
    .name = "encrypt",
    .synopsis = "TRAIN.csv --private DIR -o DATA.enc",
    .summary = "owner: encrypt a table",
    .details = "Scales the rows as keygen planned, and encrypts them with their step vectors, in\n"
               "bounded memory. The table is read with keygen's options, unless they are given\n"
               "again. The file shows the table's shape, and nothing else of it.\n",
    .groups = GROUP_OUTPUT | GROUP_JSON | GROUP_PRIVATE | GROUP_TABLE | GROUP_THREADS,
    .min_files = 1,
    .max_files = 1,
    .required = {"--private", "--output"},
    .run = encrypt_as_key_holder,
};
