// Runs the cells of the papers' tables. docs/tables.md describes their files.

#include <tessera/model/internal/text_file.h>

#include <application/command_line.h>
#include <application/mesh_input.h>
#include <application/run.h>

#include <iomanip>
#include <iostream>

namespace
{
  using namespace tessera;
  using application::say;
  using internal::concatenate;
  using nlohmann::json;

  const char *const usage =
    R"(Usage: [mpirun -np N] tessera-tables [--most-cells N] TABLE.json...

Solves every cell of the tables and prints "paper | ours", as iterations and
condition number. A ! marks a miss, and a * a cell with a known deviation.
Exit status: 0 all within their tolerances, 1 a miss, 2 bad input.)";

  struct Tally
  {
    unsigned int n_run            = 0;
    unsigned int n_missed         = 0;
    double       worst_condition  = 0;
    int          worst_iterations = 0;
  };

  /** The members of the table, its row and its column; later ones win. */
  json
  cell_of(const json &table, const json &row, const unsigned int c)
  {
    json cell, settings = json::array();
    for (const json *level : {&table, &row, &table.at("columns").at(c)})
      {
        cell.update(*level);
        for (const json &setting : level->value("set", json::array()))
          settings.push_back(setting);
      }
    cell["set"]     = settings;
    cell["printed"] = row.at("printed").at(c);
    return cell;
  }

  /** The text of a cell; blank if its mesh has too many cells. */
  std::string
  run_cell(const json                  &cell,
           const std::filesystem::path &folder,
           const double                 most_cells,
           Tally                       &tally)
  {
    application::Parameters parameters;
    parameters.read_file(folder / cell.at("parameters").get<std::string>());
    for (const json &setting : cell["set"])
      parameters.assign(setting);
    if ((parameters.text("Dimension") == "2" ?
           application::read_mesh<2>(parameters)->n_cells() :
           application::read_mesh<3>(parameters)->n_cells()) > most_cells)
      return "";

    const json report = application::run_quietly(parameters);
    if (report["converged"] == false)
      {
        ++tally.n_missed;
        return "not converged !";
      }

    const json  &printed = cell["printed"];
    const double deviation =
      100 * std::abs(report["condition_number"].get<double>() /
                       printed[1].get<double>() -
                     1);
    const bool counts_iterations =
      cell.contains("iteration tolerance") && !printed[0].is_null();
    const int difference =
      counts_iterations ?
        std::abs(report["iterations"].get<int>() - printed[0].get<int>()) :
        0;

    // Where the print is known to be off, a third entry bounds the value.
    const bool is_known = printed.size() > 2;
    const bool hits =
      difference <= cell.value("iteration tolerance", 0) &&
      (is_known ? report["condition_number"] >= printed[2][0] &&
                    report["condition_number"] <= printed[2][1] :
                  deviation <= cell.at("percent tolerance"));
    ++tally.n_run;
    tally.n_missed += hits ? 0 : 1;
    tally.worst_condition =
      std::max(tally.worst_condition, is_known ? 0 : deviation);
    tally.worst_iterations = std::max(tally.worst_iterations, difference);
    return concatenate(printed[0].is_null() ? "?" : printed[0].dump(),
                       " (",
                       printed[1],
                       ") | ",
                       report["iterations"],
                       " (",
                       std::fixed,
                       std::setprecision(2),
                       report["condition_number"].get<double>(),
                       ")",
                       !hits    ? " !" :
                       is_known ? " *" :
                                  "");
  }

  bool
  run_table(const std::filesystem::path &file, const double most_cells)
  {
    const json table  = json::parse(internal::read_text_file(file));
    const auto padded = [](const std::string &text, const int width) {
      return concatenate(std::left, std::setw(width), text);
    };
    constexpr int label_width = 16, cell_width = 36;

    std::string line = padded("", label_width);
    for (const json &column : table.at("columns"))
      line += padded(column.at("label"), cell_width);
    line.erase(line.find_last_not_of(' ') + 1);
    say("\n", table.at("title").get<std::string>(), "\n", line);

    Tally tally;
    for (const json &row : table.at("rows"))
      {
        line = padded(row.at("label"), label_width);
        for (unsigned int c = 0; c < table["columns"].size(); ++c)
          line += padded(run_cell(cell_of(table, row, c),
                                  file.parent_path(),
                                  most_cells,
                                  tally),
                         cell_width);
        say(line.erase(line.find_last_not_of(' ') + 1));
      }
    say(tally.n_run,
        " cells, ",
        tally.n_missed,
        " missed. Largest deviation: ",
        std::fixed,
        std::setprecision(2),
        tally.worst_condition,
        " % in the condition number, ",
        tally.worst_iterations,
        " in the iterations that count.");
    return tally.n_run > 0 && tally.n_missed == 0;
  }
} // namespace


int
main(int argc, char **argv) // NOLINT(bugprone-exception-escape)
{
  std::vector<std::string> arguments(argv + 1, argv + argc);
  argc = 1;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  application::set_thread_limit(std::nullopt);

  double most_cells = std::numeric_limits<double>::max();
  if (arguments.size() > 1 && arguments[0] == "--most-cells")
    {
      most_cells = internal::parse_number(arguments[1]).value_or(0);
      arguments.erase(arguments.begin(), arguments.begin() + 2);
    }
  if (arguments.empty() || arguments[0] == "--help" || most_cells < 1)
    {
      say(usage);
      return arguments == std::vector<std::string>{"--help"} ? 0 : 2;
    }

  bool all_hit = true;
  for (const std::string &file : arguments)
    try
      {
        all_hit = run_table(file, most_cells) && all_hit;
      }
    catch (const std::exception &exception)
      {
        std::cerr << "Error in '" << file
                  << "': " << internal::message_of(exception) << std::endl;
        return 2;
      }
  return all_hit ? 0 : 1;
}
