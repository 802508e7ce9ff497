// The text files that a run has read. Each is read once, and keeps that text for the whole run.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace sim {

struct InputFile {
  std::string problem;  // why it cannot be read
  std::string text;
};

using InputVisitor = std::function<void(const std::string& path, const InputFile& file)>;

const InputFile& input_file(std::string_view path);

// Null if it has not been read under this name.
const InputFile* known_input_file(std::string_view path);

// Between two runs of one process.
void forget_input_files();

// In the order of their names.
void for_each_input_file(const InputVisitor& visit);

// When a write lands depends on the protocol, so a reader must go on seeing each file as it was before the run wrote to
// it. A model that reads files calls this first, and one that does not is spared the copies.
void expect_readers();

// Before a file is first written. Gives what readers will see, or null if there are none or it is no ordinary file.
const InputFile* keep_for_readers(const std::string& path);
void for_each_kept_file(const InputVisitor& visit);

// Readers will see this instead of the file, as a resumed run must see the text that the saved one did.
void pretend_to_have_read(const std::string& path, const InputFile& file);
void pretend_to_have_kept(const std::string& path, const InputFile& file);

// Takes files that are new from 'fetch' instead of the file system, until it is given null.
void fetch_input_files_with(std::function<InputFile(const std::string& path)> fetch);

}  // namespace sim
