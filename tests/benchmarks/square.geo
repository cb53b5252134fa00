// The unit square in triangles, with about a million nodes. The Delaunay
// algorithm gives an irregular mesh, where the default gives almost a lattice.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Mesh.Algorithm = 5;
Mesh.MeshSizeMin = 0.00115;
Mesh.MeshSizeMax = 0.00115;
