// Opens a page in headless Chromium.
#pragma once

#include <unistd.h>

#include <catch2/catch.hpp>
#include <string>

#include "tests/support/model.h"

namespace test {

// The page as a browser has understood it.
inline std::string rendered(const Folder& folder, const std::string& page) {
  Words command{"chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + (folder.path() / "browser").string()};
  if (geteuid() == 0) command.emplace_back("--no-sandbox");
  const Outcome outcome = folder.execute(command + Words{"--dump-dom", "file://" + (folder.path() / page).string()});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

}  // namespace test
