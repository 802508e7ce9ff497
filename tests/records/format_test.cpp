// What the tables hold, and how the files are treated. The files in stored/ are never written again.
#include "tests/records/reading.h"

namespace test {
namespace {

using Catch::Contains;

void check_visits(const Folder& folder) {
  const auto visits_to = [&](const std::string& part) {
    return query(folder, "r.sqlite",
                 "SELECT entity, arrived, started, left, outcome FROM visits WHERE part = '" + part + "'");
  };
  CHECK(visits_to("desk") ==
        "balker#5|2.5||2.5|balked\n"
        "quitter#4|2.0||3.0|gave up\n"
        "user#3|1.0|1.0|4.0|served\n"
        "user#6|3.0|4.0|6.0|served\n"
        "chooser#16|10.5||11.0|went elsewhere\n"
        "chief#8|11.0|11.0|12.0|served\n"
        "resumer#7|10.0|10.0|14.0|served\n"
        "yielder#9|20.0|20.0|21.0|preempted\n"
        "chief#10|21.0|21.0|22.0|served\n"
        "user#11|39.0|39.0||\n"
        "user#12|39.5|||\n");
  CHECK(visits_to("beds") ==
        "borrower#13|0.0|0.0|2.0|preempted\n"
        "chief#14|2.0|2.0|3.0|served\n"
        "borrower#13|1.0|1.0|5.0|served\n"
        "chooser#16|10.5|11.0|12.0|served\n"
        "giver#15|10.0|10.0|12.0|served\n");
  CHECK(visits_to("desk #2") == "user#18|30.0|30.0|31.0|served\n");
  CHECK(visits_to("").empty());
  CHECK(visits_to("tank") == "buyer#23|0.0||1.0|gave up\nseller#24|3.0|3.0|3.0|put\nbuyer#23|1.0|3.0|3.0|got\n");
  CHECK(visits_to("till") == "item#2|3.0||3.0|lost\nitem#0|1.0|1.0|3.5|served\nitem#1|2.0|3.5|6.0|served\n");
  CHECK(query(folder, "r.sqlite", "SELECT started, left FROM visits WHERE part = 'oven'") ==
        "0.0|4.0\n0.0|4.0\n4.0|8.0\n4.0|8.0\n");
  CHECK(query(folder, "r.sqlite", "SELECT outcome, count(*) FROM visits WHERE part = 'shelf' GROUP BY 1") ==
        "|1\ngave up|1\ngot|2\nput|4\n");

  const auto changes_of = [&](const std::string& name) {
    return query(folder, "r.sqlite", "SELECT printf('%g:%g', time, value) FROM levels WHERE name = '" + name + "'");
  };
  CHECK(changes_of("tank stock") == "0:0\n3:2.5\n3:0.5\n");
  CHECK(changes_of("till queue") == "0:0\n2:1\n3.5:0\n");
  CHECK(changes_of("desk #2 in use") == "0:0\n30:1\n31:0\n");
}

void check_columns_and_text(const Folder& folder) {
  CHECK(query(folder, "r.sqlite", "SELECT group_concat(name || ':' || type) FROM pragma_table_info('things')") ==
        "run:INTEGER,time:REAL,entity:TEXT,time #2:INTEGER,digest:,flag:BOOLEAN,real:REAL,who:TEXT,home.x:INTEGER,"
        "home.y:REAL,list:TEXT,load.weight:INTEGER\n");
  CHECK(query(folder, "r.sqlite", "SELECT * FROM things") ==
        "1|0.0|driver|-7|18446744073709551615|1|0.1|#2|1|0.5|[1, 2]|9\n"
        "1|0.25|driver|-9223372036854775808|5|0|-Inf||0|0.0|[]|0\n");
  CHECK(query(folder, "r.sqlite", "SELECT count(*) FROM unused") == "0\n");
  CHECK(
      query(folder, "r.sqlite", R"(SELECT quote(label), is_awkward, size, share, "Size #2", quote(kind) FROM runs)") ==
      "'007'|0|3|1.0|0.5|'007'\n");
  CHECK(query(folder, "r.sqlite", "SELECT text FROM words WHERE typeof(text) = 'text'") ==
        "plain\n\n007\n1e5\n2024-01-02\nTRUE\n=1+1\n @a\n-x\n'quoted\n3rd floor\na,b \"c\"\nd\n"
        "'); DROP TABLE runs; --\nZoë\nlast\n");
  std::string lines = "run,time,entity,text\n";
  for (const std::string cell :
       {"plain", "\"\"", "'007", "'1e5", "'2024-01-02", "'TRUE", "'=1+1", "\"' @a\"", "'-x", "''quoted", "3rd floor",
        "\"a,b \"\"c\"\"\nd\"", "\"''); DROP TABLE runs; --\"", "Zoë"})
    lines += "1,0.25,driver," + cell + "\n";
  CHECK(folder.read("csv/words.csv") == lines + "1,40,driver,last\n");
}

// Later versions of the library may report more, so of 'runs' only the first columns are held to it.
void check_version_1(const Folder& folder) {
  const std::string stored = project_file("tests/records/stored/1");
  for (const std::string sql :
       {"PRAGMA user_version", "PRAGMA application_id", ".dump visits levels things words unused",
        "SELECT name, type FROM pragma_table_info('runs') LIMIT 8", "SELECT run, seed, status, label FROM runs"})
    CHECK(query(folder, "r.sqlite", sql) == query(folder, stored + ".sqlite", sql));
  CHECK(query(folder, "r.sqlite", "PRAGMA user_version") == "1\n");
  for (const auto& [name, text] : files_in(stored)) {
    const std::string made = folder.read("csv/" + name);
    INFO(name);
    if (name != "runs.csv" && name != "simc-records.json") CHECK(made == text);
    CHECK(made.substr(0, 40) == text.substr(0, 40));
    const std::string after_runs = R"({"name": "visits")";
    if (name == "simc-records.json") CHECK(made.substr(made.find(after_runs)) == text.substr(text.find(after_runs)));
  }
  // What that version wrote is known as simc's own.
  std::filesystem::copy(stored + ".sqlite", folder.path() / "old.sqlite");
  std::filesystem::copy(stored, folder.path() / "old");
  for (const char* old : {"old.sqlite", "old"}) CHECK(folder.execute({"./model", "--records", old}).err.empty());
}

void check_awkward_names(const Model& model) {
  const Folder& folder = model.folder();
  const Outcome outcome = model.run({"--records", "r.sqlite", "-p", "is_awkward=true"});
  CHECK_THAT(outcome.err, Contains("rows for the table 'visits' are in 'visits #2', since another has that name"));
  CHECK(query(folder, "r.sqlite", "SELECT group_concat(name) FROM sqlite_master") ==
        "runs,visits,levels,things,words,unused,../up,a\"b,WORDS #2,visits #2,_,_sqlite_master\n");
  const auto usual = files_in(folder.path() / "csv");
  model.run({"--records", "csv", "-p", "is_awkward=true"});
  CHECK(folder.read("csv/_._up.csv") == "run,time,entity,x,y\n1,0.25,driver,1,NaN\n");
  model.run({"--records", "csv"});
  CHECK(files_in(folder.path() / "csv") == usual);
}

void check_other_files_stay(const Model& model) {
  const Folder& folder = model.folder();
  const auto check_refusal = [&](const Words& command, const std::string& reason) {
    const Outcome outcome = folder.execute(command);
    CHECK((outcome.status == 2 && outcome.out.empty()));
    CHECK_THAT(outcome.err, Contains(reason));
  };
  folder.write("notes.db", "some notes");
  folder.execute({"sqlite3", "own.sqlite", "CREATE TABLE patients (name)"});
  folder.execute({"sqlite3", "r.sqlite", "CREATE INDEX by_part ON visits (part); CREATE VIEW mine AS SELECT 1"});
  folder.write("saved.records", "a list");
  const Words theirs{"notes.db", "own.sqlite", "r.sqlite", "saved.records"};
  const std::string before = folder.execute(Words{"cksum"} + theirs).out;
  check_refusal({"./model", "--records", "notes.db"}, "cannot be read as records");
  check_refusal({"./model", "--records", "own.sqlite"}, "a database that simc did not write");
  check_refusal({"./model", "--records", "r.sqlite", "--replications", "2"}, "it holds 'mine'");
  check_refusal({"./model", "--records", "new.sqlite", "--checkpoint", "saved"}, "simc did not write that file");
  CHECK(folder.execute(Words{"cksum"} + theirs).out == before);

  create_directory(folder.path() / "data");
  folder.write("data/words.csv", "an input");
  CHECK_THAT(model.run({"--records", "data"}).err, Contains("the table 'words' gets another file"));
  CHECK((folder.read("data/words.csv") == "an input" &&
         folder.read("data/words #2.csv") == folder.read("csv/words.csv")));
  remove(folder.path() / "data/simc-records.json");
  check_refusal({"./model", "--records", "data/"}, "it has a 'runs.csv' that simc did not write");

  check_refusal({"./model", "--records", "r.csv"}, "takes FILE.sqlite, or FOLDER/");
  check_refusal({"./model", "--records", "none/r.sqlite"}, "No such file or directory");
  check_refusal({"./model", "--records", "x.db", "--trace", "x.db"}, "name the same file");
  check_refusal({"./model", "--records", "o/", "--results", "o/runs.csv"}, "name the same file");
  check_refusal({"./model", "--records", "x.db", "--survey"}, "does not go with --records");
  check_refusal({"./model", "--replay", "model.sim"}, "ends in .html");
  check_refusal({"./model", "--replay-time", "1:2"}, "needs --replay");
  check_refusal({"env", "SIMC_SQLITE=./none.so", "./model", "--records", "x.db"}, "SQLite cannot be loaded");
  CHECK(folder.execute({"env", "SIMC_SQLITE=./none.so", "./model", "--records", "csv"}).status == 0);
  CHECK_THAT(folder.execute({"ldd", "./model"}).out, !Contains("sqlite"));

  // There is room for the spool, but not for the database.
  const std::string old = folder.read("old.sqlite");
  const Outcome full = folder.execute({"bash", "-c", "ulimit -f 40; ./model --records old.sqlite"});
  CHECK((full.status == 1 && folder.read("old.sqlite") == old));
  CHECK_THAT(full.err, Contains("cannot write the records to 'old.sqlite'"));
  for (const auto& [name, text] : files_in(folder.path())) CHECK_THAT(name, !Contains(".simc-"));
}

TEST_CASE("records have the visits, levels and rows of a run, in format 1, and replace only records") {
  const Model model = Model::from_file("tests/records/data/script.sim");
  const Outcome plain = model.run();
  for (const char* path : {"r.sqlite", "csv/"}) {
    const Outcome outcome = model.run({"--records", path});
    CHECK((outcome.status == 0 && outcome.out == plain.out && outcome.err == plain.err));
  }
  check_visits(model.folder());
  check_columns_and_text(model.folder());
  check_version_1(model.folder());
  check_awkward_names(model);
  check_other_files_stay(model);
}

TEST_CASE("records have no past for a late schedule, end one holder's visits in turn, and keep dates as text") {
  const Model model = Model::from_text(R"(
    #include <sim/resources.sim>
    struct label { string text; };
    entity driver {} {
      ename pool = new resource_pool{"p", 5};
      for (int i = 0; i < 5; i++) { acquire(pool, 1); hold(1); }
      for (int i = 0; i < 5; i++) { release(pool, 1); hold(1); }
      follow_schedule(pool, {0, 8}, {1, 2}, 0);
      vector<string> texts = {"Jan 5", "MAR1", "10:30 PM", "€5", "#N/A", "marsh 1", "May"};
      for (string text : texts) record("labels", label{text});
    })");
  for (const char* path : {"r.sqlite", "csv/"}) REQUIRE(model.run({"--records", path}).status == 0);
  const Folder& folder = model.folder();
  CHECK(query(folder, "r.sqlite", "SELECT time, value FROM levels WHERE name = 'p units'") ==
        "0.0|5.0\n10.0|1.0\n10.0|2.0\n");
  CHECK(query(folder, "r.sqlite", "SELECT count(*) FROM visits WHERE left - started = 5") == "5\n");
  std::string lines = "run,time,entity,text\n";
  for (const std::string cell : {"'Jan 5", "'MAR1", "'10:30 PM", "'€5", "'#N/A", "marsh 1", "May"})
    lines += "1,10,driver," + cell + "\n";
  CHECK(folder.read("csv/labels.csv") == lines);
}

}  // namespace
}  // namespace test
