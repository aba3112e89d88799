#include "files/layout.h"

#include "data/limits.h"
#include "files/records.h"

/* The record is the struct, word for word. */
enum { LAYOUT_WORDS = 12 };
_Static_assert(sizeof(data_layout) == LAYOUT_WORDS * sizeof(uint64_t), "only 64-bit words");

static uint64_t blocks_for(const data_layout *layout, uint64_t rows) {
    return (rows - 1) / layout->block_rows + 1;
}

uint64_t layout_batches(const data_layout *layout) {
    return (layout->rows - 1) / layout->batch_size + 1;
}

uint64_t layout_batch_rows(const data_layout *layout, uint64_t batch) {
    const uint64_t left = layout->rows - batch * layout->batch_size;
    return left < layout->batch_size ? left : layout->batch_size;
}

uint64_t layout_row_blocks(const data_layout *layout) {
    const uint64_t last = layout_batches(layout) - 1;
    return last * blocks_for(layout, layout->batch_size) +
           blocks_for(layout, layout_batch_rows(layout, last));
}

uint64_t layout_first_block(const data_layout *layout, uint64_t batch) {
    if (batch >= layout_batches(layout)) return layout_row_blocks(layout);
    return batch * blocks_for(layout, layout->batch_size);
}

static uint64_t offset_after(const data_layout *layout, uint64_t steps, uint64_t row_blocks) {
    return layout->curvature_bytes + steps * layout->step_bytes +
           row_blocks * layout->column_blocks * layout->block_bytes;
}

uint64_t layout_step_offset(const data_layout *layout, uint64_t batch) {
    return offset_after(layout, batch, layout_first_block(layout, batch));
}

uint64_t layout_block_offset(const data_layout *layout, uint64_t row_block) {
    return offset_after(layout, row_block / blocks_for(layout, layout->batch_size) + 1, row_block);
}

static uint64_t body_size(const data_layout *layout) {
    return offset_after(layout, layout_batches(layout), layout_row_blocks(layout));
}

uint64_t layout_file_size(const data_layout *layout, const ckks_chain *chain) {
    return ckks_empty_file_size(chain) + CKKS_RECORD_OVERHEAD + sizeof *layout + body_size(layout);
}

ckks_status write_layout(ckks_writer *writer, const data_layout *layout) {
    uint64_t words[LAYOUT_WORDS];
    memcpy(words, layout, sizeof words);
    return ckks_write_words(writer, TAG_LAYOUT, words, LAYOUT_WORDS);
}

static bool within(uint64_t value, uint64_t least, uint64_t most) {
    return value >= least && value <= most;
}

/* Each product is bounded by the file's size before it is formed, so none overflows. */
static bool is_consistent(const data_layout *layout, const ckks_chain *chain, uint64_t room) {
    const uint64_t least_bytes = UINT64_C(1) << (chain->log_n - 1);
    return within(layout->rows, 1, UINT64_C(1) << 48) &&
           within(layout->batch_size, 1, layout->rows) &&
           within(layout->width, 1, FEATURE_LIMIT + 1) &&
           within(layout->block_rows, 1, UINT64_C(1) << chain->log_n) &&
           within(layout->column_blocks, 1, layout->width) &&
           layout->block_level <= chain->levels && layout->step_level <= chain->levels &&
           layout->curvature_bytes <= room &&
           within(layout->step_bytes, least_bytes, room / layout_batches(layout)) &&
           within(layout->block_bytes, least_bytes,
                  room / layout_row_blocks(layout) / layout->column_blocks) &&
           body_size(layout) == room;
}

ckks_status read_layout(ckks_reader *reader, data_layout *layout) {
    uint64_t words[LAYOUT_WORDS];
    CKKS_TRY(check_file_type(reader, CKKS_FILE_LR_DATA));
    CKKS_TRY(ckks_read_words(reader, TAG_LAYOUT, words, LAYOUT_WORDS));
    memcpy(layout, words, sizeof words);
    if (is_consistent(layout, ckks_reader_header(reader)->chain, ckks_reader_remaining(reader)))
        return ckks_ok();
    return damaged_file(reader, "its counts do not agree with its size");
}
