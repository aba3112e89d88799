#include "files/dataset.h"

#include "base/failure.h"
#include "files/records.h"

#include <inttypes.h>
#include <stdlib.h>

static ckks_status check_fits_setup(const data_file *file, const ckks_lr_setup *setup) {
    const data_layout *layout = &file->layout;
    if (layout->width == setup->plan.width && layout->block_rows == setup->plan.block_rows &&
        layout->column_blocks == setup->plan.column_blocks &&
        layout->batch_size == ckks_lr_batch_size(&setup->options, layout->rows))
        return ckks_ok();
    return ckks_fail(CKKS_PARAMS_MISMATCH, "%.300s has other columns or batches than the job",
                     ckks_reader_name(file->reader));
}

static ckks_status check_joins(const data_file *file, const data_file *earlier) {
    const char *name = ckks_reader_name(file->reader), *other = ckks_reader_name(earlier->reader);
    if (ckks_reader_digest(file->reader) == ckks_reader_digest(earlier->reader))
        return ckks_fail(CKKS_INVALID_ARGUMENT,
                         "%.200s and %.200s are the same data set, given twice", other, name);
    if (same_scaling(file->layout.scaling_id, earlier->layout.scaling_id)) return ckks_ok();
    return ckks_fail(CKKS_PARAMS_MISMATCH,
                     "%.200s has other columns or another scaling than %.200s: all owners must "
                     "encrypt with one scaling file",
                     name, other);
}

static ckks_status add_file(ckks_lr_dataset *data, ckks_reader *reader) {
    data_file *file = &data->files[data->file_count];
    *file = (data_file){
        .reader = reader, .first_batch = data->batches, .first_block = data->row_blocks};
    CKKS_TRY(read_layout(reader, &file->layout));
    CKKS_TRY(check_key_set(reader, data->setup));
    CKKS_TRY(check_fits_setup(file, data->setup));
    for (size_t k = 0; k < data->file_count; k++) CKKS_TRY(check_joins(file, &data->files[k]));
    file->start = ckks_reader_offset(reader);
    data->rows += file->layout.rows;
    data->batches += layout_batches(&file->layout);
    data->row_blocks += layout_row_blocks(&file->layout);
    data->file_count++;
    return ckks_ok();
}

uint64_t data_memory(const data_layout *layout, const ckks_chain *chain, uint64_t row_blocks,
                     uint64_t budget) {
    const uint64_t each = layout_block_memory(layout, chain);
    return row_blocks <= budget / each ? row_blocks * each : each;
}

static ckks_status make_places(ckks_lr_dataset *data) {
    const data_layout *layout = &data->files[0].layout;
    const uint64_t each = layout_block_memory(layout, &data->setup->plan.chain);
    const uint64_t ranks = data->options.ranks;
    /* A rank's share of each batch may be rounded up. */
    const uint64_t share = data->row_blocks / ranks + (ranks > 1 ? data->batches : 0);
    data->memory = data_memory(layout, &data->setup->plan.chain, share, data->options.memory);
    const uint64_t places = data->memory > each ? data->row_blocks : 1;
    data->held = calloc(places, sizeof *data->held);
    data->blocks = (ckks_ciphertext **)calloc(places * layout->column_blocks, sizeof(void *));
    if (!data->held || !data->blocks) return no_memory("a data set");
    data->places = places;
    return ckks_ciphertext_create(&data->step, data->context);
}

static ckks_status fill_dataset(ckks_lr_dataset *data, ckks_reader *const *readers, size_t count) {
    ckks_lr_dataset_options *options = &data->options;
    CKKS_TRY(check_unused(options->reserved));
    if (!options->memory) options->memory = DEFAULT_DATA_MEMORY;
    if (!options->ranks) options->ranks = 1;
    if (options->rank >= options->ranks || (options->ranks > 1 && !options->add_up))
        return ckks_fail(CKKS_INVALID_ARGUMENT, "ranks count from 0, and several need add_up");
    for (size_t k = 0; k < count; k++) CKKS_TRY(add_file(data, readers[k]));
    if (data->setup->options.method == CKKS_LR_FULL_BATCH) data->batches = 1;
    return make_places(data);
}

ckks_status ckks_lr_dataset_open(ckks_lr_dataset **data, const ckks_context *context,
                                 const ckks_lr_setup *setup, ckks_reader *const *readers,
                                 size_t count, const ckks_lr_dataset_options *options) {
    REQUIRE_POINTERS(data && context && setup && readers);
    if (count == 0) return ckks_fail(CKKS_INVALID_ARGUMENT, "a data set needs a file");
    ckks_lr_dataset *made = calloc(1, sizeof *made + count * sizeof(data_file));
    if (!made) return no_memory("a data set");
    made->context = context;
    made->setup = setup;
    if (options) made->options = *options;
    const ckks_status status = fill_dataset(made, readers, count);
    if (status.code)
        ckks_lr_dataset_destroy(made);
    else
        *data = made;
    return status;
}

void ckks_lr_dataset_destroy(ckks_lr_dataset *data) {
    if (!data) return;
    for (uint64_t k = 0; k < data->places * data->setup->plan.column_blocks; k++)
        ckks_ciphertext_destroy(data->blocks[k]);
    ckks_ciphertext_destroy(data->step);
    free((void *)data->blocks);
    free(data->held);
    free(data);
}

uint64_t ckks_lr_dataset_rows(const ckks_lr_dataset *data) {
    return data->rows;
}

uint64_t ckks_lr_dataset_batches(const ckks_lr_dataset *data) {
    return data->batches;
}

ckks_lr_scaling_id ckks_lr_dataset_scaling_id(const ckks_lr_dataset *data) {
    return data->files[0].layout.scaling_id;
}

static ckks_status load(const data_file *file, ckks_ciphertext *out, uint64_t offset,
                        uint64_t level) {
    CKKS_TRY(ckks_read_ciphertext_at(file->reader, out, file->start + offset));
    if ((uint64_t)ckks_ciphertext_level(out) == level && ckks_ciphertext_parts(out) == 2)
        return ckks_ok();
    return damaged_file(file->reader, "a ciphertext does not have the level that its file states");
}

static ckks_status load_row_block(const ckks_lr_dataset *data, ckks_ciphertext **blocks,
                                  uint64_t index) {
    const data_file *file = &data->files[data->file_count - 1];
    while (file->first_block > index) file--;
    const data_layout *layout = &file->layout;
    const uint64_t offset = layout_block_offset(layout, index - file->first_block);
    for (uint64_t k = 0; k < layout->column_blocks; k++) {
        if (!blocks[k]) CKKS_TRY(ckks_ciphertext_create(&blocks[k], data->context));
        CKKS_TRY(load(file, blocks[k], offset + k * layout->block_bytes, layout->block_level));
    }
    return ckks_ok();
}

static ckks_status read_row_block(void *user, uint64_t row_block,
                                  const ckks_ciphertext *const **blocks) {
    ckks_lr_dataset *data = user;
    if (data->options.poll) CKKS_TRY(data->options.poll(data->options.user));
    const uint64_t index = data->first_share + row_block, place = index % data->places;
    ckks_ciphertext **kept = data->blocks + place * data->setup->plan.column_blocks;
    if (data->held[place] != index + 1) {
        data->held[place] = 0;
        CKKS_TRY(load_row_block(data, kept, index));
        data->held[place] = index + 1;
    }
    *blocks = (const ckks_ciphertext *const *)kept;
    return ckks_ok();
}

static ckks_status add_up_ranks(void *user, ckks_ciphertext *const *sums, size_t count) {
    const ckks_lr_dataset *data = user;
    return data->options.add_up(data->options.user, sums, count);
}

ckks_status ckks_lr_dataset_batch(ckks_evaluator *evaluator, ckks_lr_batch *batch,
                                  ckks_lr_dataset *data, uint64_t index) {
    REQUIRE_POINTERS(evaluator && batch && data);
    if (index >= data->batches)
        return ckks_fail(CKKS_INVALID_ARGUMENT, "there is no batch %" PRIu64, index);
    const data_file *file = &data->files[data->file_count - 1];
    while (file->first_batch > index) file--;
    const data_layout *layout = &file->layout;
    const uint64_t local = index - file->first_batch;
    const bool spans_files = data->batches == 1 && data->file_count > 1;
    if (data->step_held != index + 1) {
        data->step_held = 0;
        CKKS_TRY(spans_files ? combine_steps(evaluator, data)
                             : load(file, data->step, layout_step_offset(layout, local),
                                    layout->step_level));
        data->step_held = index + 1;
    }
    const uint64_t first = layout_first_block(layout, local);
    const uint64_t blocks =
        spans_files ? data->row_blocks : layout_first_block(layout, local + 1) - first;
    const uint64_t rank = data->options.rank, ranks = data->options.ranks;
    data->first_share = file->first_block + first + blocks * rank / ranks;
    *batch = (ckks_lr_batch){.rows = spans_files ? data->rows : layout_batch_rows(layout, local),
                             .step = data->step,
                             .row_blocks = blocks * (rank + 1) / ranks - blocks * rank / ranks,
                             .read = read_row_block,
                             .add_up = data->options.add_up ? add_up_ranks : NULL,
                             .user = data};
    return ckks_ok();
}
