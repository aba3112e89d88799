#include "base/failure.h"
#include "files/records.h"

enum { SCALING_ID, LINEAGE = 2, ITERATIONS, BOOTSTRAPS, CHECKPOINT_WORDS };

ckks_status ckks_lr_write_checkpoint(ckks_writer *writer, const ckks_lr_checkpoint *checkpoint) {
    REQUIRE_POINTERS(writer && checkpoint);
    CKKS_TRY(check_unused(checkpoint->reserved));
    const uint64_t words[CHECKPOINT_WORDS] = {[SCALING_ID] = checkpoint->scaling_id.words[0],
                                              [SCALING_ID + 1] = checkpoint->scaling_id.words[1],
                                              [LINEAGE] = checkpoint->lineage,
                                              [ITERATIONS] = checkpoint->state.iterations,
                                              [BOOTSTRAPS] = checkpoint->state.bootstraps};
    CKKS_TRY(ckks_write_words(writer, TAG_CHECKPOINT, words, CHECKPOINT_WORDS));
    CKKS_TRY(ckks_write_ciphertext(writer, checkpoint->state.weights));
    return ckks_write_ciphertext(writer, checkpoint->state.previous);
}

ckks_status read_checkpoint_counts(ckks_reader *reader, ckks_lr_checkpoint *checkpoint) {
    uint64_t words[CHECKPOINT_WORDS];
    CKKS_TRY(check_file_type(reader, CKKS_FILE_LR_CHECKPOINT));
    CKKS_TRY(ckks_read_words(reader, TAG_CHECKPOINT, words, CHECKPOINT_WORDS));
    if (words[ITERATIONS] > UINT32_MAX || words[BOOTSTRAPS] > UINT32_MAX)
        return damaged_file(reader, "it counts an impossible number of iterations");
    *checkpoint = (ckks_lr_checkpoint){
        .state = {.iterations = words[ITERATIONS], .bootstraps = words[BOOTSTRAPS]},
        .scaling_id = {{words[SCALING_ID], words[SCALING_ID + 1]}},
        .lineage = words[LINEAGE]};
    return ckks_ok();
}

ckks_status ckks_lr_read_checkpoint(ckks_reader *reader, ckks_lr_checkpoint *checkpoint,
                                    ckks_ciphertext *weights, ckks_ciphertext *previous) {
    REQUIRE_POINTERS(reader && checkpoint && weights && previous);
    CKKS_TRY(read_checkpoint_counts(reader, checkpoint));
    checkpoint->state.weights = weights;
    checkpoint->state.previous = previous;
    CKKS_TRY(ckks_read_ciphertext(reader, weights));
    return ckks_read_ciphertext(reader, previous);
}
