# The estimator of Kang, Wang and Xiong (RA-L 2024), with footing's additions turned off:
#   footing run LOG -c examples/paper.yaml
# Noise levels stay at footing's defaults. docs/experiments.md says what still differs.
estimator:
  coupling: decoupled  # a filter gives the attitude, and the horizon is linear
  window: 20
  stage_rate: 200
  standstill: false
imu:  # constant noise, and one clock
  vibration_gain: 0
  adaptive: false
  delay: 0
robot:  # feet are points
  foot_shape: point
  foot_radius: 0
legs:
  adaptive: false
contact:  # a foot in contact does not move
  slip: 0
  slip_gain: 0
ground:
  memory: false
vision:
  form: bezier
  adaptive: false
