#pragma once

#include <tessera/base/internal/errors.h>

#include <nlohmann/json.hpp>

#include <filesystem>

namespace tessera::application
{
  /** Prints a line on rank 0, at once. */
  void
  print_line(const std::string &line);

  template <typename... Parts>
  void
  say(const Parts &...parts)
  {
    print_line(internal::concatenate(parts...));
  }

  /**
   * Writes under another name and renames, so that a kill or a full disk leaves
   * an earlier file whole.
   */
  void
  write_file(const std::filesystem::path               &path,
             const std::function<void(std::ostream &)> &write);

  /** The results of a run as they come in. Every rank holds the same. */
  class Report
  {
  public:
    Report();

    /** An entry of report.json. */
    nlohmann::ordered_json &
    operator[](const std::string &key)
    {
      return entries[key];
    }

    const nlohmann::ordered_json &
    contents() const
    {
      return entries;
    }

    /** Prints and records a warning. */
    void
    warn(const std::string &message);

    /** Announces work, runs it, and adds its time to a stage. Collective. */
    void
    timed(const std::string           &stage,
          const std::string           &announcement,
          const std::function<void()> &work);

    /** Prints the costs, and writes report.json. Collective. */
    void
    write(const std::filesystem::path &folder);

  private:
    nlohmann::ordered_json entries;
  };
} // namespace tessera::application
