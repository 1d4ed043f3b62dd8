// The example `soldier-piles`, drawn from its description. The wall is at x = 0, with the pit to its left.
SetFactory("OpenCASCADE");
size = 0.7; // of the triangles at the wall
e = 1e-3;

Rectangle(1) = {-20, -20, 0, 60, 16}; // dense gravel
Rectangle(2) = {-20, -4, 0, 60, 4}; // colluvium
Rectangle(3) = {-20, -2, 0, 20, 2}; // first dig
Rectangle(4) = {-20, -6, 0, 20, 4}; // second dig
// The slope
Point(100) = {0, 0, 0}; Point(101) = {40, 0, 0}; Point(102) = {40, 4, 0}; Point(103) = {12, 4, 0};
For i In {0:3}
  Line(100 + i) = {100 + i, 100 + (i + 1) % 4};
EndFor
Curve Loop(100) = {100:103}; Plane Surface(100) = {100};
Point(300) = {0, 0, 0}; Point(301) = {0, -9.5, 0}; Line(300) = {300, 301}; // the wall
Point(320) = {0, -1.5, 0}; // the anchors' heads
BooleanFragments{ Surface{:}; Delete; }{ Curve{300}; Point{320}; Delete; }

Physical Surface("colluvium") = Surface In BoundingBox{-20 - e, -4 - e, -e, 40 + e, 4 + e, e};
Physical Surface("dense gravel") = Surface In BoundingBox{-20 - e, -20 - e, -e, 40 + e, -4 + e, e};
Physical Surface("first dig") = Surface In BoundingBox{-20 - e, -2 - e, -e, e, e, e};
Physical Surface("second dig") = Surface In BoundingBox{-20 - e, -6 - e, -e, e, -2 + e, e};
Physical Curve("wall") = Curve In BoundingBox{-e, -9.5 - e, -e, e, e, e};

// Triangles grow with the distance from the wall, and are halved at its toe.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * min(1 + 0.3 * sqrt(x^2 + min(y + 9.5, 0)^2), 0.5 + 0.5 * sqrt(x^2 + (y + 9.5)^2))", size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
