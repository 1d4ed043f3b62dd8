// The benchmark's ground: a 5 m square of equal quadrilaterals, with half a 2 m footing at its top left corner.
divisions = 100;
side = 5; half_width = 1;
Point(1) = {0, 0, 0}; Point(2) = {half_width, 0, 0}; Point(3) = {side, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3};
Transfinite Curve{1} = divisions * half_width / side + 1;
Transfinite Curve{2} = divisions * (side - half_width) / side + 1;
Extrude {0, -side, 0} { Curve{1, 2}; Layers{divisions}; Recombine; }
Physical Surface("ground") = Surface{:};
Physical Curve("footing") = {1};
