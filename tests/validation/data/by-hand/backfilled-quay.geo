// The example `backfilled-quay`, drawn from its description. The wall is at x = 0, with the pit to its left.
SetFactory("OpenCASCADE");
size = 1.0; // of the triangles at the wall
e = 1e-3;

Rectangle(1) = {-40, -22, 0, 84, 22}; // sand
Rectangle(2) = {-40, -3, 0, 40, 3}; // dredged
Rectangle(3) = {0, 0, 0, 44, 2.5}; // first lift
Rectangle(4) = {0, 2.5, 0, 44, 2}; // second lift
Rectangle(5) = {0, 4.5, 0, 44, 1.5}; // third lift
Point(300) = {0, 6, 0}; Point(301) = {0, -8.5, 0}; Line(300) = {300, 301}; // the wall
BooleanFragments{ Surface{:}; Delete; }{ Curve{300}; Delete; }

Physical Surface("sand") = Surface In BoundingBox{-40 - e, -22 - e, -e, 44 + e, e, e};
Physical Surface("dredged") = Surface In BoundingBox{-40 - e, -3 - e, -e, e, e, e};
Physical Surface("first lift") = Surface In BoundingBox{-e, -e, -e, 44 + e, 2.5 + e, e};
Physical Surface("second lift") = Surface In BoundingBox{-e, 2.5 - e, -e, 44 + e, 4.5 + e, e};
Physical Surface("third lift") = Surface In BoundingBox{-e, 4.5 - e, -e, 44 + e, 6 + e, e};
Physical Curve("wall") = Curve In BoundingBox{-e, -8.5 - e, -e, e, 6 + e, e};
Physical Curve("berth") = Curve In BoundingBox{-40 - e, -3 - e, -e, e, -3 + e, e};
Physical Curve("apron") = Curve In BoundingBox{-e, 6 - e, -e, 44 + e, 6 + e, e};
Physical Curve("far side") = Curve In BoundingBox{44 - e, -22 - e, -e, 44 + e, 6 + e, e};
Physical Point("cope") = Point In BoundingBox{-e, 6 - e, -e, e, 6 + e, e};

// Triangles grow with the distance from the wall, and are halved at its toe.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * min(1 + 0.3 * sqrt(x^2 + min(y + 8.5, 0)^2), 0.5 + 0.5 * sqrt(x^2 + (y + 8.5)^2))", size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
