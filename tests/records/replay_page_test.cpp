// Drives the page of --replay in a browser, and holds what it draws to the table 'levels'.
#include <nlohmann/json.hpp>

#include "support/text.h"
#include "tests/records/reading.h"
#include "tests/support/browser.h"

namespace test {
namespace {

using Catch::Contains;

// What data/drive.js saw.
nlohmann::json driven(const Folder& folder, const std::string& page, const std::string& fragment = "") {
  folder.write("driven.html",
               folder.read(page) + "<script>" + read_text(project_file("tests/records/data/drive.js")) + "</script>");
  const std::string shown = rendered(folder, "driven.html" + fragment);
  const std::string mark = "<body>SEEN";
  REQUIRE(shown.find(mark) != std::string::npos);
  std::string json;
  for (std::size_t at = shown.find(mark) + mark.size(); at < shown.rfind("SEEN"); at += shown[at] == '%' ? 3 : 1)
    json += shown[at] == '%' ? static_cast<char>(std::stoi(shown.substr(at + 1, 2), nullptr, 16)) : shown[at];
  return nlohmann::json::parse(json);
}

class LevelsTable {
 public:
  explicit LevelsTable(const Folder& folder) {
    for (const std::string& line : sim::split(folder.read("csv/levels.csv"), '\n')) {
      const Words cells = sim::split(line, ',');
      if (cells[0] == "1") changes_[cells[2]][std::stod(cells[1])] = std::stod(cells[3]);
    }
  }

  bool has(const std::string& name) const { return changes_.contains(name); }
  long at(const std::string& name, double time) const {
    return std::lround(std::prev(changes_.at(name).upper_bound(time))->second);
  }

 private:
  std::map<std::string, std::map<double, double>> changes_;
};

// Returns how many waited in all.
long check_pictures(const nlohmann::json& pictures, const LevelsTable& levels) {
  long total = 0;
  for (const nlohmann::json& picture : pictures) {
    const double time = picture.at("time");
    REQUIRE(picture.at("parts").size() == 6);
    for (const auto& [title, part] : picture.at("parts").items()) {
      INFO(title << " at " << time);
      const long queue = levels.at(title + " queue", time);
      CHECK((part.at("dots") == queue && part.at("label") == std::to_string(queue) + " waiting"));
      for (const std::string& name : {title + " in use", title + " busy"}) {
        if (levels.has(name)) CHECK(part.at("seats") == levels.at(name, time));
      }
      total += queue;
    }
  }
  return total;
}

TEST_CASE("a replay draws the queues that the levels have, and plays them") {
  const Model model = Model::from_file("tests/records/data/crowd.sim");
  const Folder& folder = model.folder();
  const std::string title = "</script><img src=x><!--";
  const Words titled = params({"title=" + title});
  CHECK(model.run(titled + Words{"--replay", "run.html", "--records", "csv/"}).out == model.run(titled).out);
  const std::string page = folder.read("run.html");
  CHECK_THAT(page, !Contains("://") && !Contains("<img"));
  const LevelsTable levels(folder);

  const nlohmann::json seen = driven(folder, "run.html", "#t=141");
  CHECK(seen.at("opened").at("clock") == "141.0");
  CHECK((seen.at("images") == 0 && seen.at("charts") == 6));
  const nlohmann::json& parts = seen.at("opened").at("parts");
  for (const char* later : {"crane", "spare", "tank", "rack"}) CHECK(parts.at(title).at("x") < parts.at(later).at("x"));
  CHECK(check_pictures(seen.at("slid"), levels) > 400);
  CHECK(check_pictures(seen.at("played"), levels) > 100);
  // 160 frames of an eighth of a second, at 2 a second.
  CHECK((seen.at("played").back().at("clock") == "40.0" && seen.at("paused").at("clock") == "40.0"));
  CHECK((seen.at("moves") > 500 && seen.at("is_at_rest") == true));

  // It has those who came before the range, and were still there.
  model.run(titled + Words{"--replay", "part.html", "--replay-time", "163:263"});
  const nlohmann::json part = driven(folder, "part.html");
  CHECK((part.at("opened").at("time") == 163 && part.at("played").back().at("time") == 203));
  CHECK(check_pictures(nlohmann::json::array({part.at("opened")}), levels) > 0);
  CHECK(check_pictures(part.at("slid"), levels) > 200);
  CHECK(folder.read("part.html").size() < page.size());

  model.run(titled + Words{"--replay", "other.html", "--protocol", "optimistic", "--threads", "2"});
  CHECK((folder.read("other.html") == page));
  model.run(titled + Words{"--replay", "other.html", "--replications", "3"});
  const auto from_note = [](const std::string& html) { return html.substr(html.find(R"("note":)")); };
  CHECK((from_note(folder.read("other.html")) == from_note(page)));

  CHECK_THAT(model.run({"--replay", "late.html", "--replay-time", "400:"}).err,
             Contains("nothing happens in the replay"));
  CHECK_THAT(model.run({"--replay", "long.html", "--until", "90000"}).err,
             Contains("the replay is full at time") && Contains("--replay-time FROM:TO"));
}

}  // namespace
}  // namespace test
