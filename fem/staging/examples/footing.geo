// Half of a strip footing, 3 m wide. The mesh is finest at the footing's edge, where the strain is singular.
half_width = 1.5; length = 15; depth = 8;
Point(1) = {0, 0, 0, 0.2};
Point(2) = {half_width, 0, 0, 0.01};
Point(3) = {length, 0, 0, 1.2};
Point(4) = {length, -depth, 0, 1.5};
Point(5) = {0, -depth, 0, 1};
For i In {1:5}
  Line(i) = {i, i % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};
Physical Surface("ground") = {1};
Physical Curve("footing") = {1};
