#include "coefficient_input.h"

#include <tessera/model/internal/box_mesh.h>
#include <tessera/model/internal/expression.h>
#include <tessera/model/internal/grid_field.h>
#include <tessera/model/internal/random_fields.h>
#include <tessera/model/internal/spherical_field.h>
#include <tessera/model/internal/text_file.h>

namespace tessera::application
{
  using namespace dealii;
  using namespace internal;

  namespace
  {
    template <int dim>
    CoefficientField<dim>
    read_expression(const Parameters       &parameters,
                    const BoundingBox<dim> &domain)
    {
      const std::string path = "Coefficient/Expression";
      std::vector<std::shared_ptr<const Expression<dim>>> entries;
      for (const std::string &formula : split(parameters.text(path), ';'))
        entries.push_back(std::make_shared<Expression<dim>>(
          parameters.describe(path), formula, domain.side_length(0)));
      if (entries.size() != 1 && entries.size() != dim)
        parameters.reject(
          path, "Give one formula, or ", dim, " separated by ';'.");

      return [entries](const Point<dim> &point, types::material_id) {
        auto diagonal = isotropic<dim>(entries[0]->value(point));
        for (unsigned int d = 1; d < entries.size(); ++d)
          diagonal[d] = entries[d]->value(point);
        return diagonal;
      };
    }

    template <int dim>
    CoefficientField<dim>
    read_materials(const Parameters &parameters, const Names &names)
    {
      const std::string path = "Coefficient/Materials";
      std::map<types::material_id, Tensor<1, dim>> values;
      for (const auto &[name, text] : parameters.named_values(path))
        {
          const auto     entries = split(text, ',');
          Tensor<1, dim> diagonal;
          for (unsigned int d = 0; d < dim; ++d)
            if (entries.size() == 1 || entries.size() == dim)
              diagonal[d] =
                parse_number(entries[d % entries.size()]).value_or(0);
          // Without blanks, "1,5" is more likely a decimal than a tensor.
          if (*std::min_element(&diagonal[0], &diagonal[0] + dim) <= 0 ||
              (entries.size() > 1 && text.find(", ") == std::string::npos))
            parameters.reject(
              path,
              "Give '",
              name,
              "' one positive number with a point for decimals, or ",
              dim,
              " separated by ', '.");
          for (const auto id : parameters.find_name(path, name, names))
            if (!values.emplace(id, diagonal).second)
              parameters.reject(path, "'", name, "' is named twice. Keep one.");
        }
      for (const auto &[name, id] : names)
        if (values.count(id) == 0)
          parameters.reject(
            path, "The material '", name, "' has no value. Add it.");
      return [values](const Point<dim> &, const types::material_id material) {
        return values.at(material);
      };
    }

    /** Coefficient/Grid, with 1 for a missing third number. */
    template <int dim>
    std::array<unsigned int, 3>
    read_grid(Parameters &parameters, const MeshSource<dim> &mesh)
    {
      const std::string path = "Coefficient/Grid";
      if (parameters.text(path).empty() &&
          dynamic_cast<const BoxMesh<dim> *>(&mesh) != nullptr)
        parameters.resolve(path, parameters.numbers("Mesh/Cells"));

      const std::vector<double> counts = parameters.numbers(path);
      if (counts.size() < dim)
        parameters.reject(path, "Give the number of cells in each direction.");
      std::array<unsigned int, 3> grid = {1, 1, 1};
      std::copy(counts.begin(), counts.end(), grid.begin());
      if (1. * grid[0] * grid[1] * grid[2] > 1e15)
        parameters.reject(path, "These are too many cells.");
      return grid;
    }

    GridSelection
    read_layers(Parameters &parameters, const std::array<unsigned int, 3> &grid)
    {
      const std::string path = "Coefficient/Layers";
      if (parameters.text(path).empty())
        parameters.resolve_text(path, concatenate("1-", grid[2]));

      std::istringstream text(parameters.text(path));
      long               first = 0;
      text >> first;
      long last = first;
      char dash = '-';
      if (!text.eof())
        text >> dash >> last;
      if (text.fail() || !text.eof() || dash != '-' || first < 1 ||
          last < first || last > grid[2])
        parameters.reject(
          path,
          "Give a layer or a range first-last, from 1 up to the ",
          grid[2],
          " of Coefficient/Grid.");
      return {grid,
              static_cast<unsigned int>(first - 1),
              static_cast<unsigned int>(last - first + 1)};
    }

    template <int dim>
    CoefficientField<dim>
    read_file(Parameters               &parameters,
              const MeshSource<dim>    &mesh,
              std::vector<std::string> &warnings)
    {
      const std::string &file = parameters.text("Coefficient/File");
      if (file.empty())
        parameters.reject("Coefficient/File",
                          "Name a file, or choose another Coefficient/Source.");
      const auto field = std::make_shared<GridField<dim>>(
        file,
        read_layers(parameters, read_grid(parameters, mesh)),
        mesh.bounding_box());

      if (const auto *box = dynamic_cast<const BoxMesh<dim> *>(&mesh))
        for (unsigned int d = 0; d < dim; ++d)
          if (box->lattice().counts[d] % field->lattice().counts[d] != 0)
            warnings.push_back(
              concatenate("The mesh has ",
                          box->lattice().counts[d],
                          " cells along ",
                          "xyz"[d],
                          " and the coefficient ",
                          field->lattice().counts[d],
                          ", so the coefficient is sampled unevenly. Make "
                          "Mesh/Cells a multiple."));
      return [field](const Point<dim> &point, types::material_id) {
        return (*field)(point);
      };
    }

    template <int dim>
    CoefficientField<dim>
    read_random_field(Parameters &parameters, const MeshSource<dim> &mesh)
    {
      const std::string section = "Coefficient/Random field/";
      const auto        number  = [&](const char *name) {
        return parameters.number(section + name);
      };
      const std::string     &type   = parameters.text(section + "Type");
      const BoundingBox<dim> domain = mesh.bounding_box();

      if (type == "channels")
        return channel_field(domain,
                             number("Channels"),
                             number("Channel width"),
                             number("Contrast"),
                             number("Seed"));
      const auto boxes = [&]() -> Lattice<dim> {
        read_grid(parameters, mesh);
        return {domain,
                parameters.per_direction("Coefficient/Grid",
                                         typename Lattice<dim>::Index())};
      };
      if (type == "binary")
        return binary_field(
          boxes(), number("Fraction"), number("Contrast"), number("Seed"));

      double shortest = domain.side_length(0);
      for (unsigned int d = 1; d < dim; ++d)
        shortest = std::min(shortest, domain.side_length(d));
      if (parameters.text(section + "Correlation length").empty())
        parameters.resolve(section + "Correlation length", {shortest / 16});
      if (number("Correlation length") < 1e-12 * shortest)
        parameters.reject(section + "Correlation length",
                          "Give at least 1e-12 times the size of the domain.");
      if (parameters.text(section + "Covariance") == "spherical")
        return spherical_field(boxes(),
                               number("Deviation"),
                               number("Correlation length"),
                               number("Seed"));
      return log_normal_field<dim>(
        number("Deviation"), number("Correlation length"), number("Seed"));
    }
  } // namespace


  template <int dim>
  CoefficientField<dim>
  read_coefficient(Parameters               &parameters,
                   const MeshSource<dim>    &mesh,
                   std::vector<std::string> &warnings)
  {
    const std::string &source = parameters.text("Coefficient/Source");
    if (source == "materials")
      return read_materials<dim>(parameters, mesh.material_names());
    if (source == "file")
      return read_file(parameters, mesh, warnings);
    if (source == "random field")
      return read_random_field(parameters, mesh);
    return read_expression(parameters, mesh.bounding_box());
  }


  template CoefficientField<2>
  read_coefficient(Parameters &,
                   const MeshSource<2> &,
                   std::vector<std::string> &);
  template CoefficientField<3>
  read_coefficient(Parameters &,
                   const MeshSource<3> &,
                   std::vector<std::string> &);
} // namespace tessera::application
