#include <zlib.h>

#include "support/simulate.h"

namespace tessera::tests
{
  using nlohmann::json;
  using testing::AllOf;

  namespace
  {
    class Faults : public testing::Test
    {
    protected:
      /** Runs a shell command in the folder, with the program on its path. */
      int
      shell(const std::string &command) const
      {
        const auto programs =
          std::filesystem::read_symlink("/proc/self/exe").parent_path();
        const int result =
          std::system(internal::concatenate("cd ",
                                            folder.path,
                                            " && PATH=",
                                            programs,
                                            ":$PATH && { ",
                                            command,
                                            "; } >stdout 2>stderr")
                        .c_str());
        return WEXITSTATUS(result);
      }

      /** Within 3 GB of addresses and 20 s of the processor. */
      void
      expect_cheap_refusal(const std::string &arguments,
                           const std::string &message) const
      {
        EXPECT_EQ(
          shell(
            "ulimit -v 3000000; ulimit -t 20; tessera /dev/null --threads 1 " +
            arguments),
          2)
          << arguments;
        EXPECT_THAT(folder.read("stderr"), HasSubstr(message));
      }

      std::map<std::string, std::string>
      results() const
      {
        std::map<std::string, std::string> files;
        for (const auto &file :
             std::filesystem::directory_iterator(folder.path / "output"))
          if (file.path().extension() != ".part")
            files[file.path().filename()] = folder.read(file.path());
        return files;
      }

      ScratchFolder folder;
    };
  } // namespace


  TEST_F(Faults, LimitsAreMetBeforeTheMemoryIs)
  {
    const std::string
      file = "--set Coefficient/Source=file --set Coefficient/File=",
      deck = "--set Dimension=3 --set Mesh/Source=deck --set Mesh/Files=";
    folder.write("repeat", "999999999999*1");
    expect_cheap_refusal(file + "repeat",
                         "line 1: there are more than the 12288 values");
    folder.write("wide", "DIMENS\n300 300 200 /\nPERMX\n18000000*1 /");
    expect_cheap_refusal(deck + "wide",
                         "about 1.8e+07 unknowns, which need over 27 GB");
    expect_cheap_refusal("--set 'Mesh/Cells=4000, 4000'",
                         "GB, and there are 3.07 GB");
    expect_cheap_refusal(
      file + "repeat --set 'Coefficient/Grid=100000, 100000'", "GB to read");

    std::string busy = "DIMENS\n100 100 1 /\nEQUALS\n";
    for (unsigned int i = 0; i < 2000; ++i)
      busy += "PERMX 1 /\n";
    folder.write("busy", busy + "/");
    expect_cheap_refusal(deck + "busy", "more than 1000 times over");

    gzFile packed = gzopen((folder.path / "member.gz").c_str(), "wb");
    gzputs(packed, std::string(1 << 24, ' ').c_str());
    gzclose(packed);
    const std::string member = folder.read("member.gz");
    std::string       members;
    for (unsigned int i = 0; i < 200; ++i)
      members += member;
    folder.write("large.gz", members);
    expect_cheap_refusal(file + "large.gz", "unpacks to more than");
  }


  TEST_F(Faults, AFullDiskOrAKillLeavesEarlierResultsWhole)
  {
    ASSERT_EQ(shell("tessera /dev/null"), 0);
    const auto before = results();

    // The last file of a run is the one that does not fit.
    std::filesystem::create_symlink("/dev/full",
                                    folder.path / "output/report.json.part");
    EXPECT_EQ(shell("tessera /dev/null --set Mesh/Refinements=1"), 2);
    EXPECT_THAT(
      folder.read("stderr"),
      HasSubstr("Cannot write 'output/report.json': No space left on device"));
    EXPECT_EQ(results(), before);
    EXPECT_FALSE(
      std::filesystem::exists(folder.path / "output/solution.0.vtu.part"));

    // A pipe without a reader holds the program after all its other files.
    EXPECT_EQ(shell("mkfifo output/report.json.part; tessera /dev/null --set "
                    "Mesh/Refinements=1 & "
                    "while kill -0 $! && [ ! -s output/report.html.part ]; do "
                    "sleep 0.05; done; kill -9 $!; wait $!"),
              137);
    EXPECT_EQ(results(), before);
  }


  TEST_F(Faults, ANewRunLeavesNoPiecesOfTheOld)
  {
    ASSERT_EQ(
      Process(folder, "/dev/null --set Problem/Type=upscaling", 2).status, 0);
    EXPECT_EQ(results().count("solution_y.1.vtu"), 1);
    folder.write("output/solution.txt", "the user's own");
    ASSERT_EQ(shell("tessera /dev/null"), 0);
    using testing::Key;
    EXPECT_THAT(results(),
                testing::ElementsAre(Key("parameters.prm"),
                                     Key("report.html"),
                                     Key("report.json"),
                                     Key("solution.0.vtu"),
                                     Key("solution.pvtu"),
                                     Key("solution.txt")));
  }


  TEST_F(Faults, EveryOutputSaysThatItHasNotConverged)
  {
    EXPECT_EQ(shell("tessera /dev/null --set 'Coefficient/Source=random field' "
                    "--set 'Solver/Maximum iterations=1'"),
              1);
    EXPECT_THAT(folder.read("stdout"), HasSubstr("NOT converged"));
    EXPECT_EQ(results().size(), 5);
    for (const auto &[name, text] : results())
      EXPECT_THAT(text,
                  testing::AnyOf(HasSubstr("not converged"),
                                 HasSubstr("NOT_CONVERGED"),
                                 HasSubstr("\"converged\": false")))
        << name;
  }


  TEST_F(Faults, OnlyATerminalGetsAProgressLine)
  {
    // The stage lasts until the pipe has been written.
    const std::string slow = "tessera /dev/null --set Coefficient/Source=file "
                             "--set Coefficient/File=pipe";
    const std::string feed =
      "rm -f pipe; mkfifo pipe; (exec >pipe; sleep 0.7; echo '4096*1') & ";
    ASSERT_EQ(shell(feed + "TERM=xterm script -qec '" + slow +
                    "' /dev/null </dev/null"),
              0);
    EXPECT_THAT(folder.read("stdout"),
                AllOf(HasSubstr("\r  | Reading the input"),
                      HasSubstr("\r\033[K")));
    ASSERT_EQ(shell(feed + slow), 0);
    EXPECT_EQ(folder.read("stdout").find_first_of("\r\033"), std::string::npos);
  }


  TEST_F(Faults, ReportShowsInABrowserAndKeepsTextAsText)
  {
    if (shell("command -v chromium") != 0)
      GTEST_SKIP() << "Install chromium";
    ASSERT_EQ(Process(folder,
                      "/dev/null --set Dimension=3 --set 'Mesh/Cells=16, 16, "
                      "16' --set 'Coefficient/Source=random field' "
                      "--set 'Mesh/Patches=<b>&amp</pre>: x < 0.01' --set "
                      "Coefficient/File='<b>'",
                      2)
                .status,
              0);
    folder.write("probe.html",
                 R"html(<iframe src="output/report.html" width="400" onload="
      const page = this.contentDocument, all = s => [...page.querySelectorAll(s)];
      const colours = image => {
        const canvas = Object.assign(document.createElement('canvas'), {width: image.naturalWidth, height: image.naturalHeight});
        canvas.getContext('2d').drawImage(image, 0, 0);
        return new Set(new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer));
      };
      document.body.textContent = JSON.stringify({
        outcome: all('#outcome')[0].textContent, headings: all('h2').map(h => h.textContent),
        colours: all('figure img').map(i => colours(i).has(0) ? 0 : colours(i).size),
        points: all('#history polyline')[0].points.length, bold: all('b').length,
        has_name: all('#fluxes td').some(c => c.textContent == '<b>&amp;amp</pre>'),
        outside: all('[src]:not([src^=data]), [href], script').length,
        overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth})"></iframe>)html");
    ASSERT_EQ(shell("HOME=$PWD timeout 120 chromium --headless --no-sandbox "
                    "--disable-gpu --disable-background-networking "
                    "--allow-file-access-from-files --dump-dom probe.html"),
              0);

    const std::string dom  = folder.read("stdout");
    const json        seen = json::parse(
      dom.substr(dom.find('{'), dom.rfind('}') + 1 - dom.find('{')));
    EXPECT_THAT(seen["outcome"],
                HasSubstr("Converged: BDDC solved for 4,913 unknowns"));
    EXPECT_EQ(seen["headings"],
              json({"Warnings",
                    "Results",
                    "Fluxes",
                    "Coefficient",
                    "Solution",
                    "Subdomains",
                    "Adaptive constraints",
                    "Convergence",
                    "Problem and solver",
                    "Time and memory"}));
    ASSERT_EQ(seen["colours"].size(), 12);
    for (unsigned int plane = 0; plane < 3; ++plane)
      {
        EXPECT_GT(seen["colours"][plane], 50);
        EXPECT_GT(seen["colours"][3 + plane], 50);
        EXPECT_EQ(seen["colours"][6 + plane], 4);
      }
    EXPECT_EQ(seen["points"],
              json::parse(folder.read("output/report.json"))["history"].size());
    EXPECT_EQ(seen["has_name"], true);
    for (const char *key : {"bold", "outside", "overflow"})
      EXPECT_EQ(seen[key], 0) << key;
  }


  TEST_F(Faults, ParameterReferenceIsUpToDate)
  {
    EXPECT_EQ(shell("tessera --reference | diff - '" +
                    source_file("docs/parameters.md") + "'"),
              0)
      << "Run: build/tessera --reference > docs/parameters.md\n"
      << folder.read("stdout");
  }
} // namespace tessera::tests
