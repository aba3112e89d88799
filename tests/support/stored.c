#include "support/stored.h"

#include <stdlib.h>

stored_file store_ciphertexts(const fixture *f, ckks_ciphertext *const *all, size_t count) {
    stored_file stored = {0};
    const ckks_file_header header = {.type = CKKS_FILE_USER,
                                     .key_id = ckks_secret_key_id(f->secret),
                                     .chain = ckks_context_chain(f->context)};
    ckks_writer *writer = NULL;
    assert_ok(ckks_writer_create_sink(&writer, append_bytes, &stored.file, &header, NULL));
    for (size_t k = 0; k < count; k++) assert_ok(ckks_write_ciphertext(writer, all[k]));
    assert_ok(ckks_writer_finish(writer));
    ckks_writer_destroy(writer);
    assert_ok(ckks_reader_open_memory(&stored.reader, stored.file.bytes, stored.file.size,
                                      CKKS_FILE_USER));
    stored.matrix = (ckks_stored_matrix){.reader = stored.reader,
                                         .offset = ckks_reader_offset(stored.reader),
                                         .column_bytes = ckks_ciphertext_file_size(all[0]),
                                         .rows = 1,
                                         .columns = count};
    return stored;
}

void stored_file_release(stored_file *stored) {
    ckks_reader_destroy(stored->reader);
    free(stored->file.bytes);
}
