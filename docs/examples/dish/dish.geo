// A parabolic dish, in metres. It opens towards -x, and its focus is the origin.
SetFactory("OpenCASCADE");
radius = 0.6;
focus = 0.4;

// A parabola is a Bezier curve of three points.
Point(1) = {focus, 0, 0};
Point(2) = {focus, radius / 2, 0};
Point(3) = {focus - radius^2 / (4 * focus), radius, 0};
Bezier(1) = {1, 2, 3};
Extrude {{1, 0, 0}, {0, 0, 0}, 2 * Pi} { Curve{1}; }

Physical Surface("dish") = {1};
Mesh.MeshSizeMin = 0.055;
Mesh.MeshSizeMax = 0.055;
