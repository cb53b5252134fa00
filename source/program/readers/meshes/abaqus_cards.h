#pragma once

#include <deque>

#include "program/readers/meshes/mesh_builder.h"

namespace tessera::program
{
  /** A line of an Abaqus input file. It refers to the AbaqusCards. */
  struct AbaqusLine
  {
    /** The entries between the commas, without blanks and quotes. */
    std::vector<std::string_view>
    fields() const;

    /** The file and the line, to start a message. */
    std::string
    place() const;

    const std::string *path;
    unsigned int       number;
    std::string_view   text;
  };

  /** A keyword line, with the data lines that follow it. */
  struct AbaqusCard
  {
    bool
    has(const std::string &parameter) const;

    /** The value of a parameter, or an empty text. */
    std::string
    operator[](const std::string &parameter) const;

    AbaqusLine line;

    /** The keyword and the parameters are in capitals and without blanks. */
    std::string                        keyword;
    std::map<std::string, std::string> parameters;

    std::vector<AbaqusLine> data;
  };

  /** The cards of an input file and of the files that it includes. */
  class AbaqusCards
  {
  public:
    AbaqusCards(const std::string      &path,
                std::string             text,
                const Includes::Reader &reader);

    AbaqusCards(const AbaqusCards &) = delete;
    AbaqusCards &
    operator=(const AbaqusCards &) = delete;

    std::vector<AbaqusCard> cards;

  private:
    void
    add_file(const std::string &path, std::string text);

    Includes includes;

    /** The paths and the texts that the lines refer to. */
    std::deque<std::string> storage;
  };

  /** The shape and nodes of a type such as C3D8R or CPS6, if it is known. */
  std::optional<ElementType>
  abaqus_element_type(const std::string &name);
} // namespace tessera::program
