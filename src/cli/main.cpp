#include "cli/program.hpp"

int main(int count, char** arguments) { return tdbem::cli::run_program(count, arguments, {}); }
