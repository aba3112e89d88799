/* Where each ciphertext of a data file lies. After the layout's own record come the curvature, if
 * there is one, and then the batches: each is its step vector and then its row blocks. */
#ifndef LR_FILES_LAYOUT_H
#define LR_FILES_LAYOUT_H

#include <ckks/lr_files.h>

typedef struct data_layout {
    ckks_lr_scaling_id scaling_id;
    uint64_t rows, width;
    uint64_t batch_size; /* of all batches but the last */
    uint64_t block_rows, column_blocks;
    uint64_t block_level, step_level;
    uint64_t block_bytes, step_bytes; /* of one ciphertext */
    uint64_t curvature_bytes;         /* 0 if there is none */
} data_layout;

uint64_t layout_batches(const data_layout *layout);
uint64_t layout_batch_rows(const data_layout *layout, uint64_t batch);
/* Row blocks are numbered through the file. Past the last batch, this is their count. */
uint64_t layout_first_block(const data_layout *layout, uint64_t batch);
uint64_t layout_row_blocks(const data_layout *layout);

/* From the end of the layout's record. */
uint64_t layout_step_offset(const data_layout *layout, uint64_t batch);
uint64_t layout_block_offset(const data_layout *layout, uint64_t row_block);

uint64_t layout_file_size(const data_layout *layout, const ckks_chain *chain);

ckks_status write_layout(ckks_writer *writer, const data_layout *layout);
/* Checks that the counts are consistent, and that they account for exactly the rest of the file. */
ckks_status read_layout(ckks_reader *reader, data_layout *layout);

#endif
