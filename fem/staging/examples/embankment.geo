// Half of an embankment, 4 m high and built in two lifts, on 8 m of clay.
fine = 0.5; coarse = 1.5;
Point(1) = {0, -8, 0, coarse}; Point(2) = {28, -8, 0, coarse}; Point(3) = {28, 0, 0, coarse};
Point(4) = {13, 0, 0, fine};   Point(5) = {0, 0, 0, 2 * fine};
Point(6) = {9, 2, 0, fine};    Point(7) = {0, 2, 0, 2 * fine};
Point(8) = {5, 4, 0, fine};    Point(9) = {0, 4, 0, 2 * fine};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};
Line(6) = {4, 6}; Line(7) = {6, 7}; Line(8) = {7, 5};
Line(9) = {6, 8}; Line(10) = {8, 9}; Line(11) = {9, 7};
Curve Loop(1) = {1:5};           Plane Surface(1) = {1};
Curve Loop(2) = {-4, 6, 7, 8};   Plane Surface(2) = {2};
Curve Loop(3) = {-7, 9, 10, 11}; Plane Surface(3) = {3};
Physical Surface("clay") = {1};
Physical Surface("first lift") = {2};
Physical Surface("second lift") = {3};
Physical Curve("formation") = {4};
Physical Curve("road") = {10};
