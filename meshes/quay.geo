// A sheet-pile quay at x = 0, tied to an anchor wall in its backfill. The sea is to the left, its mean level at y = 0.
//
//                    ._______________________   deck
//                    |   upper fill   |
//                tie o - - - - - - - -o - - -
//     ~~~~~~~~~~~~~~~|   lower fill   |
//     _______________|_______________________   bed
//     ___dredged_____|                          berth
//                    |       seabed
//                    ' toe

// Levels, as y in m
deck = 3;
tie = 1;
anchor_toe = -1.5;  // the anchor wall reaches from the deck down to here
bed = -2.5;         // the seabed before the work
berth = -7;         // and after dredging
toe = -12;
base = -22;
// Distances from the wall
tie_length = 18;    // keep the anchor wall's passive wedge clear of the quay's active one
land = 40;
sea = 22;
size = 1;           // of the cells at the walls; halve it to check a result

If (deck <= tie || tie <= anchor_toe || anchor_toe <= bed || bed <= berth || berth <= toe || toe <= base)
  Error("the levels must fall in the order deck, tie, anchor_toe, bed, berth, toe, base"); Abort;
EndIf
If (tie_length <= 0 || tie_length >= land || sea <= 0 || size <= 0)
  Error("sea, size and tie_length must be above zero, and tie_length less than land"); Abort;
EndIf

far = 5 * size;
// The quay wall, from its head down
Point(1) = {0, deck, 0, size};  Point(2) = {0, tie, 0, size};  Point(3) = {0, bed, 0, size};
Point(4) = {0, berth, 0, size}; Point(5) = {0, toe, 0, size};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
// The anchor wall
Point(6) = {tie_length, deck, 0, size}; Point(7) = {tie_length, tie, 0, size};
Point(8) = {tie_length, anchor_toe, 0, size};
Line(5) = {6, 7}; Line(6) = {7, 8};
// The mesh's outline, counter-clockwise from the sea
Point(9) = {-sea, bed, 0, far};   Point(10) = {-sea, berth, 0, far}; Point(11) = {-sea, base, 0, far};
Point(12) = {land, base, 0, far}; Point(13) = {land, bed, 0, far};   Point(14) = {land, tie, 0, far};
Point(15) = {land, deck, 0, far};
Point(16) = {0, base, 0, 3 * size};
Line(9) = {9, 10}; Line(10) = {10, 11}; Line(11) = {11, 16}; Line(22) = {16, 12};
Line(12) = {12, 13}; Line(13) = {13, 14}; Line(14) = {14, 15};
Line(23) = {5, 16};  // beneath the toe, so that a step in the water at the wall goes on between cells
// Level lines, from right to left
Line(15) = {15, 6}; Line(16) = {6, 1};
Line(17) = {14, 7}; Line(18) = {7, 2};
Line(19) = {13, 3}; Line(20) = {3, 9};
Line(21) = {4, 10};

Curve Loop(1) = {10, 11, -23, -4, 21};   Plane Surface(1) = {1};
Curve Loop(2) = {20, 9, -21, -3};        Plane Surface(2) = {2};
Curve Loop(3) = {13, 17, 18, 2, -19};    Plane Surface(3) = {3};
Curve Loop(4) = {16, 1, -18, -5};        Plane Surface(4) = {4};
Curve Loop(5) = {14, 15, 5, -17};        Plane Surface(5) = {5};
Curve Loop(6) = {22, 12, 19, 3, 4, 23};  Plane Surface(6) = {6};
Curve{6} In Surface{3};  // a line that ends within a surface must be embedded

Physical Surface("seabed") = {1, 6};
Physical Surface("dredged") = {2};
Physical Surface("lower fill") = {3};
Physical Surface("upper fill") = {4, 5};
Physical Curve("quay wall") = {1:4};
Physical Curve("anchor wall") = {5, 6};
Physical Curve("apron") = {16};
Physical Point("waling") = {2};
Physical Point("anchorage") = {7};
