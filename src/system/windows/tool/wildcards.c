// Windows' shells leave `parts\*` for the program to expand, which this asks MinGW's start-up code to do.
int _dowildcard = -1;
