#include "compiler/codegen/identity.h"

#include <algorithm>
#include <cctype>

#include "support/digest.h"

namespace simc {
namespace {

bool is_models_own(const Token& token) { return token.location.file != nullptr && !token.location.file->in_library(); }

void extend(std::uint64_t& so_far, const Tokens& tokens, bool (*counts)(const Token&)) {
  sim::Digest digest;
  digest.add(std::to_string(so_far));
  for (const Token& token : tokens) {
    if (counts(token)) digest.add(token.text + "\n");
  }
  so_far = digest.value();
}

std::size_t length_through(std::string_view text, char last) { return std::min(text.find(last), text.size() - 1) + 1; }

// Of the comment, line mark, site or string that the text begins with, or 0. A string is a path, a quotation of the
// source, or one of the tokens.
std::size_t length_of_ignored(std::string_view text) {
  if (text.starts_with("//") || text.starts_with("#line ")) return length_through(text, '\n');
  if (text.starts_with("AT(")) return length_through(text, ')');
  if (!text.starts_with('"')) return 0;
  std::size_t length = 1;
  while (length < text.size() && text[length] != '"') length += text[length] == '\\' ? 2 : 1;
  return std::min(length + 1, text.size());
}

std::size_t length_of_word_or_sign(std::string_view text) {
  const auto is_in_word = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  return std::max<std::size_t>(std::ranges::find_if_not(text, is_in_word) - text.begin(), 1);
}

}  // namespace

void add_to_digests(SourceDigests& digests, const SourceFile& file, const Tokens& tokens) {
  extend(digests.all, tokens, [](const Token&) { return true; });
  if (std::ranges::any_of(tokens, [](const Token& token) { return !is_models_own(token); }))
    digests.library_folder = (file.library_folder() / "").string();
  if (file.in_library()) return;
  extend(digests.model, tokens,
         [](const Token& token) { return is_models_own(token) && token.kind != TokenKind::end; });
  // Format 1 counted a file's end unless the last token was the library's. For a file that ends in an #include, that
  // depends on which of the library's files included which.
  extend(digests.format_1[0], tokens, is_models_own);
  extend(digests.format_1[1], tokens,
         [](const Token& token) { return is_models_own(token) || token.kind == TokenKind::end; });
}

std::uint64_t code_digest(const Program& program, std::string_view cpp) {
  std::string kept = std::to_string(program.digests.all);
  while (!cpp.empty()) {
    const std::size_t ignored = length_of_ignored(cpp);
    const std::size_t length = ignored != 0 ? ignored : length_of_word_or_sign(cpp);
    if (ignored == 0 && cpp[0] != ' ' && cpp[0] != '\n') kept.append(" ").append(cpp.substr(0, length));
    cpp.remove_prefix(length);
  }
  return sim::digest_of(kept);
}

bool keeps_references(const Entity* entity) {
  return std::ranges::any_of(entity->reachable, [](const Function* function) {
    return std::ranges::any_of(function->state, [](const Variable* variable) {
      return variable->is_reference || variable->type->is(Type::Kind::span);
    });
  });
}

}  // namespace simc
