// The example `cantilever`, drawn from its description. The wall is at x = 0, with the pit to its left.
SetFactory("OpenCASCADE");
size = 0.7; // of the triangles at the wall
e = 1e-3;

Rectangle(1) = {-15, -20, 0, 55, 16.5}; // dense sand
Rectangle(2) = {-15, -3.5, 0, 55, 3.5}; // silty sand
Rectangle(3) = {-15, -4, 0, 15, 4}; // the pit
// The bank, with the road from 5 to 12 m
Point(100) = {1, 0, 0}; Point(101) = {40, 0, 0}; Point(102) = {40, 1, 0}; Point(103) = {12, 1, 0}; Point(104) = {5, 1, 0}; Point(105) = {4, 1, 0};
For i In {0:5}
  Line(100 + i) = {100 + i, 100 + (i + 1) % 6};
EndFor
Curve Loop(100) = {100:105}; Plane Surface(100) = {100};
// The berm
Point(200) = {0, -4, 0}; Point(201) = {0, -2, 0}; Point(202) = {-2, -2, 0}; Point(203) = {-6, -4, 0};
For i In {0:3}
  Line(200 + i) = {200 + i, 200 + (i + 1) % 4};
EndFor
Curve Loop(200) = {200:203}; Plane Surface(200) = {200};
Point(300) = {0, 0.5, 0}; Point(301) = {0, -9.5, 0}; Line(300) = {300, 301}; // the wall
BooleanFragments{ Surface{:}; Delete; }{ Curve{300}; Delete; }

Physical Surface("silty sand") = Surface In BoundingBox{-15 - e, -3.5 - e, -e, 40 + e, 1 + e, e};
Physical Surface("dense sand") = Surface In BoundingBox{-15 - e, -20 - e, -e, 40 + e, -3.5 + e, e};
Physical Surface("pit") = Surface In BoundingBox{-15 - e, -4 - e, -e, e, e, e};
Physical Surface("pit") -= Surface In BoundingBox{-6 - e, -4 - e, -e, e, -2 + e, e};
Physical Surface("berm") = Surface In BoundingBox{-6 - e, -4 - e, -e, e, -2 + e, e};
Physical Curve("wall") = Curve In BoundingBox{-e, -9.5 - e, -e, e, 0.5 + e, e};
Physical Curve("road") = Curve In BoundingBox{5 - e, 1 - e, -e, 12 + e, 1 + e, e};

// Triangles grow with the distance from the wall, and are halved at its toe.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * min(1 + 0.3 * sqrt(x^2 + min(y + 9.5, 0)^2), 0.5 + 0.5 * sqrt(x^2 + (y + 9.5)^2))", size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
