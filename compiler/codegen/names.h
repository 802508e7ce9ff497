// The C++ name of everything in a model. A name is kept unless C++, the generated code or an outer name has it.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "compiler/semantics/program.h"

namespace simc {

class Names {
 public:
  // The names given while one of these lasts are free again afterwards.
  class Scope {
   public:
    explicit Scope(Names& names) : names_(names), given_before_(names.given_.size()) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    Names& names_;
    std::size_t given_before_;
  };

  Names();

  // 'role' tells apart the names that one thing has, such as a message's struct and its buffer.
  const std::string& give(const void* thing, std::string_view wanted, std::string_view role = "");
  void set(const void* thing, std::string name, std::string_view role) {
    names_[{thing, std::string(role)}] = std::move(name);
  }
  const std::string& of(const void* thing, std::string_view role = "") const {
    return names_.at({thing, std::string(role)});
  }
  bool has(const void* thing, std::string_view role = "") const { return names_.contains({thing, std::string(role)}); }

  // Whether 'give' would keep the name; and whether it has, for something that the model calls so.
  bool is_free(const std::string& name) const { return !taken_.contains(name) && !name.starts_with('_'); }
  bool is_own_name(const std::string& name) const { return own_names_.contains(name); }

  std::string type(const Type* type, bool elements_are_const = false) const;
  std::string record(const Record* record) const;
  std::string entity(const Entity* entity) const { return "entity::" + of(entity); }

  // A delay as the runtime is given it: only a model that calls clock_resolution() pays for rounding.
  void round_delays() { rounds_delays_ = true; }
  std::string delay(const std::string& code) const { return rounds_delays_ ? "sim::Rounded(" + code + ")" : code; }

 private:
  bool rounds_delays_ = false;
  std::map<std::pair<const void*, std::string>, std::string> names_;
  std::set<std::string> taken_;
  std::set<std::string> own_names_;
  std::vector<std::string> given_;
};

}  // namespace simc
