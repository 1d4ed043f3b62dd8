// Half of a cutting, dug in two lifts. The original ground is at y = 0, and the toe of the slope at x = 0.
//
//     ____________ . . . . . . . . . . .   y = 0
//     |           \      upper cut     |
//     |            \ . . . . . . . . . |
//     |             \    lower cut     |
//     |   ground     \_________________|   y = -height
//     |________________________________|   firm ground, y = -depth

height = 8;       // of the slope, m
run = 2.5;        // metres across for each metre down
first_lift = 4;   // depth of the upper cut
half_floor = 10;  // from the toe to the centre line
behind = 24;      // from the crest to the mesh's side; about 3 heights
depth = 14;       // to firm ground
size = 1;         // of the cells on the slope; halve it to check a result

If (first_lift <= 0 || first_lift >= height || height >= depth)
  Error("the depths must rise in the order 0 < first_lift < height < depth"); Abort;
EndIf
If (run < 0 || half_floor <= 0 || behind <= 0 || size <= 0)
  Error("half_floor, behind and size must be above zero, and run not below it"); Abort;
EndIf

crest = -run * height;
far = 3.5 * size;
Point(1) = {crest - behind, -depth, 0, far};
Point(2) = {half_floor, -depth, 0, far};
Point(3) = {half_floor, -height, 0, 2 * size};
Point(4) = {0, -height, 0, size / 2};  // a slip surface comes out at the toe
Point(5) = {crest + run * first_lift, -first_lift, 0, size};
Point(6) = {crest, 0, 0, size};
Point(7) = {crest - behind, 0, 0, far};
Point(8) = {half_floor, -first_lift, 0, far};
Point(9) = {half_floor, 0, 0, far};

For i In {1:7}
  Line(i) = {i, i % 7 + 1};
EndFor
Line(8) = {3, 8}; Line(9) = {8, 5}; Line(10) = {8, 9}; Line(11) = {9, 6};

Curve Loop(1) = {1:7};             Plane Surface(1) = {1};
Curve Loop(2) = {8, 9, -4, -3};    Plane Surface(2) = {2};
Curve Loop(3) = {10, 11, -5, -9};  Plane Surface(3) = {3};

Physical Surface("ground") = {1};
Physical Surface("lower cut") = {2};
Physical Surface("upper cut") = {3};
Physical Curve("behind the crest") = {6};  // for a surcharge
