#include "base/failure.h"
#include "commands.h"
#include "files/records.h"
#include "folders.h"
#include "models.h"
#include "owner.h"
#include "private.h"

#include <stdlib.h>

typedef struct decryption {
    owner_keys keys;
    stored_model encrypted;
    double *weights;
    ckks_lr_model *model;
} decryption;

static void decryption_release(decryption *d) {
    ckks_lr_model_free(d->model);
    free(d->weights);
    model_release(&d->encrypted);
    owner_keys_release(&d->keys);
}

static ckks_status recover_weights(decryption *d) {
    const engine *e = &d->keys.engine;
    d->weights = calloc(e->setup.plan.width, sizeof *d->weights);
    if (!d->weights) return no_memory("weights");
    /* Both vectors must be within the bound, and the model is the second. */
    CKKS_TRY(decrypt_weights(d->weights, e, d->encrypted.previous, d->keys.secret));
    CKKS_TRY(decrypt_weights(d->weights, e, d->encrypted.weights, d->keys.secret));
    return ckks_lr_judge_without_data(d->keys.recipe->scaling, &e->setup.options, d->weights);
}

static ckks_status decrypt(const arguments *given) {
    __attribute__((cleanup(decryption_release))) decryption d = {0};
    const char *path = given->files[0];
    CKKS_TRY(check_replaceable(given->output, CKKS_FILE_ANY));
    CKKS_TRY(owner_keys_load(&d.keys, given));
    CKKS_TRY(model_load(&d.encrypted, &d.keys.engine, path));
    if (!suits_scaling(&d.encrypted.is, d.keys.recipe->id))
        return ckks_fail(CKKS_PARAMS_MISMATCH,
                         "%s was trained under another scaling than that in %s", path,
                         given->private_folder);
    const ckks_status status = recover_weights(&d);
    if (status.code) return ckks_fail(status.code, "%s: %s", path, status.message);
    CKKS_TRY(ckks_lr_model_from_internal(&d.model, d.keys.recipe->scaling, d.weights));
    CKKS_TRY(ckks_lr_model_write(d.model, given->output));

    report out = report_begin(given);
    report_count(&out, "features", "features", d.keys.engine.setup.plan.width - 1);
    report_count(&out, "iterations", "iterations", d.encrypted.is.state.iterations);
    report_end(&out);
    return ckks_ok();
}

const command DECRYPT_COMMAND = {
    .name = "decrypt",
    .synopsis = "MODEL.enc --private DIR -o MODEL.csv",
    .summary = "owner: decrypt a model",
    .details = "Writes the weights in the table's own units. A checkpoint can be decrypted too.\n"
               "A model that overflowed or diverged ends with status 1, and nothing is written.\n",
    .groups = GROUP_OUTPUT | GROUP_JSON | GROUP_PRIVATE | GROUP_THREADS,
    .min_files = 1,
    .max_files = 1,
    .required = {"--private", "--output"},
    .run = decrypt,
};
