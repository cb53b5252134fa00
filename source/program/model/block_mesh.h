#pragma once

#include <set>

#include "program/model/mesh_source.h"

namespace tessera::program
{
  /**
   * For each tag, the names and numbers of the physical groups that it stands
   * for. Groups may overlap.
   */
  using TagLabels =
    std::map<unsigned int, std::vector<std::pair<std::string, unsigned int>>>;

  /**
   * A conforming mesh. Its material and boundary ids are tags that are local to
   * the block.
   */
  template <int dim>
  struct Block
  {
    std::unique_ptr<const MeshGeometry<dim>> mesh;

    /**
     * Labels for every material tag, and for the boundary tags that belong to a
     * physical group.
     */
    TagLabels materials;
    TagLabels boundaries;

    /**
     * The vertices of each boundary face. Empty if the block fills its bounding
     * box.
     */
    std::vector<std::vector<std::uint64_t>> faces;
  };

  /**
   * A union of blocks that share no vertices. Groups with the same name form
   * one material or boundary, whatever their numbers. A group's number also
   * serves as a name if it means the same in all blocks. The sides of the
   * bounding box are named as in a BoxMesh, unless a block uses those names
   * itself.
   */
  template <int dim>
  class BlockMesh : public MeshSource<dim>
  {
  public:
    explicit BlockMesh(std::vector<Block<dim>> blocks);

    const std::vector<Block<dim>> &
    blocks() const
    {
      return parts;
    }

    /** The block of a cell, and its number there. */
    std::pair<unsigned int, std::uint64_t>
    locate_cell(std::uint64_t number) const;

    std::uint64_t
    n_cells() const override;

    std::uint64_t
    n_vertices() const override;

    bool
    has_simplices() const override;

    dealii::BoundingBox<dim>
    bounding_box() const override;

    void
    get_cell(std::uint64_t                   number,
             typename MeshSource<dim>::Cell &cell) const override;

    dealii::Point<dim>
    vertex(std::uint64_t number) const override;

    dealii::types::boundary_id
    boundary_id(const std::vector<std::uint64_t> &face_vertices) const override;

    const std::vector<internal::Neighbors> *
    known_neighbors() const override
    {
      return parts.size() == 1 ? parts[0].mesh->known_neighbors() : nullptr;
    }

    Names
    boundary_names() const override;

    Names
    material_names() const override;

  private:
    /** Tags that have been merged by name. */
    struct Groups
    {
      void
      add(const TagLabels &tags);

      /** The group's names, followed by its numbers that are unambiguous. */
      std::vector<std::string>
      names_of(unsigned int group) const;

      bool
      has_name(const std::string &name) const;

      std::vector<std::vector<std::string>>             names;
      std::map<std::vector<std::string>, unsigned int>  of_names;
      std::map<unsigned int, std::set<std::string>>     names_of_number;
      std::map<std::string, std::set<unsigned int>>     numbers_of_name;
      std::vector<std::map<unsigned int, unsigned int>> of_block_and_tag;
    };

    dealii::types::boundary_id
    boundary_id(unsigned int                      block,
                const std::vector<std::uint64_t> &vertices) const;

    std::vector<Block<dim>>    parts;
    std::vector<std::uint64_t> first_cells    = {0};
    std::vector<std::uint64_t> first_vertices = {0};
    dealii::BoundingBox<dim>   box;
    Groups                     materials;
    Groups                     boundaries;
  };
} // namespace tessera::program
