// Holds a generated model inside a fuzz target, by taking the place of the runtime's main() and of its input files.
#include <algorithm>
#include <utility>

#include "runtime/model/description.h"
#include "runtime/model/files.h"
#include "runtime/model/text.h"
#include "tests/fuzz/fuzz.h"

int generated_main(int argc, char** argv);

namespace {

const sim::Model* hosted_model = nullptr;
std::string input_text;

std::string_view text_at(const sim::String& path) {
  return sim::view(path).starts_with('=') ? sim::view(path).substr(1) : input_text;
}

}  // namespace

namespace sim {

int run(const Model& model, int /*argc*/, char** /*argv*/) {
  hosted_model = &model;
  return 0;
}

String file_problem(const String& /*path*/) { return {}; }

long file_size(const String& path) { return std::ssize(text_at(path)); }

String file_line(const String& path, long offset) {
  const std::string_view rest = text_at(path).substr(static_cast<std::size_t>(offset));
  return model_string(rest.substr(0, std::min(rest.find('\n'), rest.size()) + 1));
}

}  // namespace sim

const sim::Model& fuzz::model() {
  if (hosted_model == nullptr) generated_main(0, nullptr);
  return *hosted_model;
}

void fuzz::set_input_text(std::string text) { input_text = std::move(text); }
