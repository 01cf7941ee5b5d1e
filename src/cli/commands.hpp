// One file a command, named after it.
#pragma once

#include "cli/command.hpp"

namespace footing {

void add_run_command(Command& program);
void add_eval_command(Command& program);
void add_sim_command(Command& program);
void add_check_command(Command& program);
void add_calibrate_command(Command& program);
void add_init_command(Command& program);
void add_live_command(Command& program);
void add_vo_command(Command& program);
void add_settings_command(Command& program);

}  // namespace footing
