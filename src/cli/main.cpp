#include "cli/commands.hpp"

int main(int argc, char** argv) {
  return footing::run_program(argc, argv, [](footing::Command& program) {
    footing::add_run_command(program);
    footing::add_eval_command(program);
    footing::add_sim_command(program);
    footing::add_check_command(program);
    footing::add_calibrate_command(program);
    footing::add_init_command(program);
    footing::add_live_command(program);
    footing::add_vo_command(program);
    footing::add_settings_command(program);
  });
}
