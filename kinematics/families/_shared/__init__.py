"""What several families share. Most modules hold one base class:

    Family
    ├── RigidPlatform       rigid.py        tripod, stewart, rotary-stewart
    ├── TwoAngleFamily      two_angles.py
    │   ├── SlideMachine    slide.py        slide-revolute, slide-telescopic
    │   └── CardanMachine   cardan.py       cardan-tripod, cardan-xy
    ├── Module              module.py       spherical-3rrr, delta
    │   └── PlanarModule    planar.py       planar-3rrr, planar-3rpr
    ├── StructuralFamily    structural.py   general
    └── Stack               stack.py        hybrid, circular-guide

`tool_pose.py` has the pose of every five-axis machine, and `spec.py` what their design files share.
"""
