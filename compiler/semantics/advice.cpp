#include "compiler/semantics/advice.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

namespace simc {
namespace {

struct Advice {
  std::string_view names;  // between spaces
  const char* text;
};

constexpr const char* how_to_hold = "to let time pass, write 'hold(time);'";

constexpr auto on_names = std::to_array<Advice>({
    {"NULL nullptr None null", "an ename that names nobody is ENULL"},
    {"inf infinity Infinity", "use INFINITY"},
    {"pi PI", "use M_PI"},
    {"this", "name the field alone; an entity's own ename is 'self'"},
    {"malloc calloc realloc free", "use a vector"},
    {"rand random drand48", "use urand(a, b) or uniform(a, b)"},
    {"randint randrange", "use urand(a, b), which gives a whole number from a up to, but not including, b"},
    {"expovariate exponential", "use expon(mean); for a rate, expon(1.0 / rate)"},
    {"gauss normalvariate", "use normal(mean, stddev), from <sim/random.sim>"},
    {"srand seed", "give the seed on the command line, with --seed"},
    {"exit abort", "use stop() to end the run, or error(\"...\") to fail"},
    {"now clock", "the time is sclock()"},
    {"env", "there is no environment: the time is sclock(), 'hold(time);' waits, and 'new type{...}' starts a process"},
    {"sleep timeout", how_to_hold},
    {"run", "the run begins by itself; maxclock(time) in the driver says when it ends"},
    {"send", "write 'invoke receiver with type{fields};'"},
    {"print println puts putchar cout endl", "use printf, or report(name, value)"},
    {"stderr stdout cerr", "use printf, or error(\"...\") to fail"},
    {"sprintf snprintf str to_string", "use format(...), which gives a string"},
    {"strlen strcmp strcpy strcat", "a string has size(), ==, = and +"},
    {"len", "use size(), as in 'v.size()'"},
    {"range enumerate", "to count, write 'for (int i = 0; i < n; i++)'"},
    {"sum accumulate", "add them up in a loop: 'for (auto x : v) total += x;'"},
    {"min_element max_element", "use min(v) or max(v)"},
    {"sorted stable_sort qsort", "use sort(v), or sort(v, field)"},
    {"swap", "exchange them through a third variable"},
    {"reverse reversed", "loop from the last index down; sort(v, -field) puts the largest first"},
    {"static_cast", "a cast has its type in brackets: '(double)x'"},
});

constexpr auto on_types = std::to_array<Advice>({
    {"FILE", "use 'file', from <sim/files.sim>"},
    {"size_t", "use 'long'"},
    {"str", "use 'string'"},
    {"var let", "use 'auto'"},
    {"list", "use 'vector' or 'deque'"},
    {"queue", "use 'deque', with push_back, front and pop_front"},
    {"stack", "use 'vector', with push_back, back and pop_back"},
    {"dict unordered_map", "use 'map'"},
    {"set unordered_set", "use 'map<T, bool>', with count(key)"},
    {"pair tuple optional", "declare a struct"},
    {"yield await", "a call waits by itself, so leave this word out; 'hold(time);' lets time pass"},
    {"delete del", "nothing is deleted: an entity ends when its body does, or with terminate()"},
    {"throw raise", "there are no exceptions; error(\"...\") ends the run"},
    {"import", "a file of the library is included, as in '#include <sim/random.sim>'"},
});

constexpr auto on_containers = std::to_array<Advice>({
    {"length len", "use size()"},
    {"begin end", "loop with 'for (T x : sequence)', or over the indices"},
    {"at", "use '[]', which is checked"},
    {"c_str", "'%s' takes the string itself"},
    {"reserve", "leave it out: a container grows by itself"},
});

constexpr auto on_maps = std::to_array<Advice>({
    {"find contains", "use count(key)"},
    {"insert emplace", "write 'm[key] = value'"},
    {"get", "write 'm[key]', which gives zero for a key that is missing"},
    {"keys values items", "'for (auto key : m)' gives the keys, and 'm[key]' a value"},
});

constexpr auto on_sequences = std::to_array<Advice>({
    {"sort", "write 'sort(v)', or 'sort(v, field)'"},
    {"append push emplace_back emplace add", "use push_back(x)"},
    {"pop popleft top", "read front() or back(), and then use pop_front() or pop_back()"},
    {"contains find", "use count(x)"},
    {"remove", "use erase(index)"},
});

std::string look_up(std::span<const Advice> table, std::string_view name) {
  const std::string word = fmt::format(" {} ", name);
  const auto found = std::ranges::find_if(
      table, [&](const Advice& advice) { return fmt::format(" {} ", advice.names).find(word) != std::string::npos; });
  return found != table.end() ? found->text : "";
}

}  // namespace

std::string advice_on_name(std::string_view name) { return look_up(on_names, name); }

std::string advice_on_type(std::string_view name) {
  const std::initializer_list<std::pair<std::string_view, std::string_view>> sized{
      {"int8_t", "char"}, {"int16_t", "short"}, {"int32_t", "int"}, {"int64_t", "long"}};
  for (const auto& [spelling, word] : sized) {
    if (name.ends_with(spelling)) return fmt::format("use '{}{}'", name.starts_with('u') ? "unsigned " : "", word);
  }
  return look_up(on_types, name);
}

std::string advice_on_member(const Type* owner, std::string_view name) {
  if (owner == types::ename) return "an entity's functions are its own; ask it with a message";
  if (owner->element == nullptr) return "";
  const std::string general = look_up(on_containers, name);
  if (!general.empty()) return general;
  if (owner->is_array() && name != "sort") return "an array has only size(); a vector has more";
  return owner->is(Type::Kind::map) ? look_up(on_maps, name) : look_up(on_sequences, name);
}

}  // namespace simc
