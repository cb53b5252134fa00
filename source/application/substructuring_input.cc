#include "substructuring_input.h"

namespace tessera::application
{
  namespace
  {
    bool
    is_composite(const Parameters &parameters)
    {
      return parameters.text("Discretization/Type") == "composite DG";
    }

    /** The weights and their exponent, into the options of a method. */
    template <typename Data>
    void
    read_weights(Parameters        &parameters,
                 const std::string &automatic,
                 Data              &data)
    {
      const std::map<std::string, Weights> choices = {
        {"multiplicity", Weights::multiplicity},
        {"coefficient", Weights::coefficient},
        {"stiffness", Weights::stiffness},
        {"deluxe", Weights::deluxe},
        {"master-slave", Weights::master_slave},
        {"mesh size", Weights::mesh_size}};
      const std::string path = "Solver/Weights";
      if (parameters.text(path) == "automatic")
        parameters.resolve_text(path, automatic);
      data.weights = choices.at(parameters.text(path));
      if (data.weights == Weights::coefficient)
        data.weight_exponent = parameters.number("Solver/Weight exponent");
      if ((data.weights == Weights::master_slave ||
           data.weights == Weights::mesh_size) &&
          !is_composite(parameters))
        parameters.reject(
          path,
          "These weights are for contacts between blocks. Choose others, or "
          "set Discretization/Type = composite DG.");
    }
  } // namespace


  PreconditionBDDC::AdditionalData
  read_bddc(Parameters &parameters)
  {
    using Primal                                = PrimalConstraints;
    const std::map<std::string, Primal> choices = {
      {"vertices", Primal::vertices},
      {"edges", Primal::edges},
      {"faces", Primal::faces},
      {"master faces", Primal::master_faces},
      {"adaptive", Primal::adaptive}};
    const std::string path  = "Solver/BDDC/Constraints";
    const auto        words = split(parameters.text(path), ',');
    if (words.empty() ||
        std::any_of(words.begin(), words.end(), [&](const auto &word) {
          return choices.count(word) == 0;
        }))
      parameters.reject(path,
                        "Give one or more of vertices, edges, faces, master "
                        "faces and adaptive, separated by commas.");

    PreconditionBDDC::AdditionalData data;
    read_weights(parameters, "deluxe", data);
    data.constraints = choices.at(words[0]);
    for (const std::string &word : words)
      data.constraints = data.constraints | choices.at(word);
    if (contains(data.constraints, Primal::adaptive))
      data.threshold = parameters.number("Solver/BDDC/Threshold");
    return data;
  }


  PreconditionNeumannNeumann::AdditionalData
  read_neumann_neumann(Parameters &parameters)
  {
    const std::string section = "Solver/Neumann-Neumann/";
    PreconditionNeumannNeumann::AdditionalData data;
    read_weights(
      parameters, is_composite(parameters) ? "master-slave" : "deluxe", data);
    if (parameters.text(section + "Local problems") == "automatic")
      parameters.resolve_text(section + "Local problems", "zero mean");
    if (parameters.text(section + "Coarse space") == "floating subdomains")
      data.coarse_space =
        PreconditionNeumannNeumann::CoarseSpace::floating_subdomains;
    if (parameters.text(section + "Combination") == "additive")
      {
        data.combination = Combination::additive;
        data.coarse_factor =
          parameters.positive_or_automatic(section + "Coarse factor");
      }
    return data;
  }
} // namespace tessera::application
