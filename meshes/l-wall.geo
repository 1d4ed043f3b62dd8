// A cantilever L-wall with its backfill in lifts. The stem is at x = 0 and the slab at y = 0; both are beams, drawn on
// their centre lines.
//
//                .___________________   y = height
//                |      lift 3
//           stem |- - - - - - - - - -
//     ___________|      lift 2
//       cover    |- - - - - - - - - -
//     ______,====|==========,________   y = 0
//            toe     heel
//               foundation

height = 5;     // of the stem, m
toe = 1;        // the slab's length in front of the stem
heel = 3;       // and behind it
cover = 0.8;    // of soil over the toe
lifts = 3;      // equally thick, named "lift 1" and up; the model must activate each
front = 10;     // from the stem to the mesh's sides
behind = 16;
depth = 8;      // of the foundation
size = 0.5;     // of the cells at the wall; halve it to check a result

If (lifts < 1 || lifts != Floor(lifts))
  Error("lifts must be a whole number, 1 or more"); Abort;
EndIf
If (cover <= 0 || cover >= height / lifts)
  Error("cover must be above zero, and less than one lift, height / lifts"); Abort;
EndIf
If (toe <= 0 || toe >= front || heel <= 0 || heel >= behind || depth <= 0 || size <= 0)
  Error("toe, heel, depth and size must be above zero, toe less than front, and heel less than behind"); Abort;
EndIf

far = 6 * size;
// The formation, from left to right, and the ground below it
Point(1) = {-front, 0, 0, far};  Point(2) = {-toe, 0, 0, size / 2}; Point(3) = {0, 0, 0, size};
Point(4) = {heel, 0, 0, size};   Point(5) = {behind, 0, 0, far};
Point(6) = {behind, -depth, 0, far}; Point(7) = {-front, -depth, 0, far};
For i In {1:7}
  Line(i) = {i, i % 7 + 1};
EndFor
Curve Loop(1) = {-7:-1}; Plane Surface(1) = {1};
Physical Surface("foundation") = {1};
Physical Curve("slab") = {2, 3};

Point(8) = {0, cover, 0, size}; Point(9) = {-front, cover, 0, far};
Line(8) = {8, 3}; Line(9) = {8, 9}; Line(10) = {9, 1};
Curve Loop(2) = {1, 2, -8, 9, 10}; Plane Surface(2) = {2};
Physical Surface("cover") = {2};

// Each lift stands on the lines `under`, which run from the stem to the side.
stem[] = {8}; under[] = {8, 3, 4}; on_stem = 8; on_side = 5;
For lift In {1:lifts}
  p = newp; Point(p) = {0, lift * height / lifts, 0, size}; Point(p + 1) = {behind, lift * height / lifts, 0, far};
  l = newc; Line(l) = {p, on_stem}; Line(l + 1) = {on_side, p + 1}; Line(l + 2) = {p, p + 1};
  s = news; Curve Loop(s) = {under[], l + 1, -(l + 2), l}; Plane Surface(s) = {s};
  Physical Surface(Sprintf("lift %g", lift)) = {s};
  stem[] = {l, stem[]}; under[] = {l + 2}; on_stem = p; on_side = p + 1;
EndFor
Physical Curve("stem") = {stem[]};
Physical Curve("yard") = {under[]};
Physical Point("head") = {on_stem};
