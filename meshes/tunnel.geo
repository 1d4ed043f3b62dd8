// A circular tunnel under level ground. The ground is at y = 0, and the tunnel's axis at x = 0.
//
//     _____________vvvvvvvv_____   y = 0, with a strip for a later load
//                _
//              /   \  lining
//              \ _ /               y = -axis
//     __________________________   y = -depth

radius = 3;       // to the lining's centre line, m
axis = 18;        // its depth
depth = 36;       // to firm ground
half_width = 50;  // from the axis to the mesh's sides; the settlement trough needs about 3 times `axis`
strip_from = 2;   // the x of the strip's edges
strip_to = 14;
size = 0.3;       // of the cells at the lining; halve it to check a result

If (radius <= 0 || radius >= axis || axis + radius >= depth || radius >= half_width)
  Error("the tunnel must lie within the ground: 0 < radius < axis, axis + radius < depth, radius < half_width"); Abort;
EndIf
If (strip_from <= -half_width || strip_to <= strip_from || strip_to >= half_width)
  Error("the strip must lie on the ground: -half_width < strip_from < strip_to < half_width"); Abort;
EndIf
If (size <= 0)
  Error("size must be above zero"); Abort;
EndIf

far = 20 * size; near = 6 * size;
Point(1) = {-half_width, -depth, 0, far}; Point(2) = {half_width, -depth, 0, far}; Point(3) = {half_width, 0, 0, far};
Point(4) = {strip_to, 0, 0, near};        Point(5) = {strip_from, 0, 0, near};     Point(6) = {-half_width, 0, 0, far};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor

// The lining runs clockwise from the crown.
Point(10) = {0, -axis, 0};
Point(11) = {0, radius - axis, 0, size};  Point(12) = {radius, -axis, 0, size};
Point(13) = {0, -radius - axis, 0, size}; Point(14) = {-radius, -axis, 0, size};
For i In {1:4}
  Circle(10 + i) = {10 + i, 10, 11 + i % 4};
EndFor

Curve Loop(1) = {1:6}; Curve Loop(2) = {-14:-11};
Plane Surface(1) = {1, 2};
Plane Surface(2) = {2};
Mesh.ElementOrder = 2;  // puts the mid-side nodes on the circle; a polygon would bend at its corners

Physical Surface("ground") = {1};
Physical Surface("core") = {2};
Physical Curve("lining") = {11:14};
Physical Curve("strip") = {4};
