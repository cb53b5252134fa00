// Five round fibres in a square of resin. fibres.msh comes from
//   gmsh -2 fibres.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Disk(2) = {0.2, 0.27, 0, 0.14};
Disk(3) = {0.52, 0.3, 0, 0.15};
Disk(4) = {0.83, 0.33, 0, 0.13};
Disk(5) = {0.3, 0.75, 0, 0.16};
Disk(6) = {0.68, 0.73, 0, 0.15};
BooleanFragments{ Surface{1:6}; Delete; }{}

Physical Surface("fibre") = {2:6};
Physical Surface("resin") = {7};
Mesh.MeshSizeMax = 0.07;
