// The unit cube in tetrahedra, with about 210,000 nodes.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Mesh.MeshSizeMin = 0.0155;
Mesh.MeshSizeMax = 0.0155;
