// A pit between two walls, with a building on one side. The ground is at y = 0, and the pit's centre at x = 0.
//
//                                      building
//     ______________ . . . . . . . . ____vvvvvv_____   y = 0
//                   o     lift 1    o
//                   |- - - - - - - -|
//                   o     lift 2    o    "left N" and "right N" are
//       outside     |- - - - - - - -|    the ends of strut N
//                   |_____lift_3____|
//                   |     inside    |
//                   '. . . . . . . .'
//     ______________________________________________   watertight, y = -depth

width = 14;                // between the walls, m
digs[] = {2, 5, 8};        // depth after each lift; the model must deactivate each
struts[] = {1, 4};         // depths; one in each lift but the last
left_length = 15;          // of the walls
right_length = 15;
depth = 22;
beside = 35;               // from each wall to the mesh's side
setback = 3;               // from the right wall to the building
building = 12;             // its width
size = 1;                  // of the cells at the walls; halve it to check a result

lifts = #digs[];
If (#struts[] != lifts - 1)
  Error("give one strut fewer than there are digs"); Abort;
EndIf
// The depths at which the walls have a point
marks[] = {0};
For n In {0:lifts - 1}
  If (n < lifts - 1)
    marks[] += struts[n];
  EndIf
  marks[] += digs[n];
EndFor
last = #marks[] - 1;
For n In {1:last}
  If (marks[n] <= marks[n - 1])
    Error("the depths must rise in the order 0, first strut, first dig, second strut, second dig, and so on"); Abort;
  EndIf
EndFor
If (Min(left_length, right_length) <= marks[last] || Max(left_length, right_length) >= depth)
  Error("each wall must be longer than the last dig, and shorter than depth"); Abort;
EndIf
If (width <= 0 || size <= 0 || setback <= 0 || building <= 0 || setback + building >= beside)
  Error("width, size, setback and building must be above zero, and setback + building less than beside"); Abort;
EndIf

// Points and lines down the left wall are numbered from 100, and down the right from 200.
far = 5 * size; half = width / 2;
For side In {1:2}
  x = (side == 1) ? -half : half; first = 100 * side;
  For n In {0:last}
    Point(first + n) = {x, -marks[n], 0, size};
  EndFor
  Point(first + last + 1) = {x, (side == 1) ? -left_length : -right_length, 0, size / 2};  // the flow is fastest here
  Point(first + last + 2) = {x, -depth, 0, 3 * size};
  For n In {0:last + 1}
    Line(first + n) = {first + n, first + n + 1};
  EndFor
EndFor
Physical Curve("left wall") = {100:100 + last};
Physical Curve("right wall") = {200:200 + last};

// The lifts, between level lines that are numbered from 300
Line(300) = {100, 200}; top = 0;
For lift In {1:lifts}
  bottom = Min(2 * lift, last);
  Line(300 + bottom) = {100 + bottom, 200 + bottom};
  Curve Loop(lift) = {100 + top:99 + bottom, 300 + bottom, -(199 + bottom):-(200 + top), -(300 + top)};
  Plane Surface(lift) = {lift};
  Physical Surface(Sprintf("lift %g", lift)) = {lift};
  If (lift < lifts)
    Physical Point(Sprintf("left %g", lift)) = {101 + top};
    Physical Point(Sprintf("right %g", lift)) = {201 + top};
  EndIf
  top = bottom;
EndFor
Line(1) = {102 + last, 202 + last};
Curve Loop(50) = {100 + last, 101 + last, 1, -(201 + last), -(200 + last), -(300 + last)}; Plane Surface(50) = {50};

// The ground outside
Point(1) = {-half - beside, 0, 0, far}; Point(2) = {-half - beside, -depth, 0, far};
Point(3) = {half + beside, -depth, 0, far}; Point(4) = {half + beside, 0, 0, far};
Point(5) = {half + setback + building, 0, 0, 2 * size}; Point(6) = {half + setback, 0, 0, size};
Line(2) = {100, 1}; Line(3) = {1, 2}; Line(4) = {2, 102 + last};
Line(5) = {202 + last, 3}; Line(6) = {3, 4}; Line(7) = {4, 5}; Line(8) = {5, 6}; Line(9) = {6, 200};
Curve Loop(51) = {2:4, -(101 + last):-100}; Plane Surface(51) = {51};
Curve Loop(52) = {5:9, 200:201 + last};     Plane Surface(52) = {52};

Physical Surface("inside") = {1:lifts, 50};  // a surface may be in several groups
Physical Surface("outside") = {51, 52};
Physical Curve("building") = {8};
Physical Curve("far sides") = {3, 6};        // for a level there, if the water table may be drawn down
