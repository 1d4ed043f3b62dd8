// The example `basement`, drawn from its description. The wall is at x = 0, with the pit to its left.
SetFactory("OpenCASCADE");
size = 1.2; // of the triangles at the wall
e = 1e-3;

Rectangle(1) = {-10, -30, 0, 70, 12}; // sand
Rectangle(2) = {-10, -18, 0, 70, 15}; // clay
Rectangle(3) = {-10, -3, 0, 70, 3}; // made ground
Rectangle(4) = {-10, -1.5, 0, 10, 1.5}; // first dig
Rectangle(5) = {-10, -5, 0, 10, 3.5}; // second dig
Rectangle(6) = {-10, -8, 0, 10, 3}; // third dig
Rectangle(7) = {-10, -8.5, 0, 10, 0.5}; // under the slab
Point(300) = {0, 0, 0}; Point(301) = {0, -15, 0}; Line(300) = {300, 301}; // the wall
Point(310) = {3, -1.5, 0}; Point(311) = {15, -1.5, 0}; Line(310) = {310, 311}; // the neighbour's footing
Point(320) = {0, -1, 0}; Point(321) = {0, -4.5, 0}; // the props
BooleanFragments{ Surface{:}; Delete; }{ Curve{300, 310}; Point{320, 321}; Delete; }

Physical Surface("made ground") = Surface In BoundingBox{-10 - e, -3 - e, -e, 60 + e, e, e};
Physical Surface("sand") = Surface In BoundingBox{-10 - e, -30 - e, -e, 60 + e, -18 + e, e};
Physical Surface("clay") = Surface In BoundingBox{-10 - e, -18 - e, -e, 60 + e, -3 + e, e};
Physical Surface("made ground behind") = Surface In BoundingBox{-e, -3 - e, -e, 60 + e, e, e};
Physical Surface("first dig") = Surface In BoundingBox{-10 - e, -1.5 - e, -e, e, e, e};
Physical Surface("second dig") = Surface In BoundingBox{-10 - e, -5 - e, -e, e, -1.5 + e, e};
Physical Surface("third dig") = Surface In BoundingBox{-10 - e, -8 - e, -e, e, -5 + e, e};
Physical Surface("under the slab") = Surface In BoundingBox{-10 - e, -8.5 - e, -e, e, -8 + e, e};
Physical Curve("wall") = Curve In BoundingBox{-e, -15 - e, -e, e, e, e};
Physical Curve("footing") = Curve In BoundingBox{3 - e, -1.5 - e, -e, 15 + e, -1.5 + e, e};
Physical Curve("floor at 5 m") = Curve In BoundingBox{-10 - e, -5 - e, -e, e, -5 + e, e};
Physical Curve("formation") = Curve In BoundingBox{-10 - e, -8 - e, -e, e, -8 + e, e};
Physical Curve("far side of the sand") = Curve In BoundingBox{60 - e, -30 - e, -e, 60 + e, -18 + e, e};
Physical Point("middle of the slab") = Point In BoundingBox{-10 - e, -8 - e, -e, -10 + e, -8 + e, e};

// Triangles grow with the distance from the wall, and are halved at its toe.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * min(1 + 0.3 * sqrt(x^2 + min(y + 15, 0)^2), 0.5 + 0.5 * sqrt(x^2 + (y + 15)^2))", size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
