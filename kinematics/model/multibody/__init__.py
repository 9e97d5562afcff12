"""The mechanics of any structure, by screw theory. Everything is in SI units, and arrays may have leading axes.

| Module | Holds |
|---|---|
| `batches` | arithmetic on many small vectors at once |
| `spatial` | twists and wrenches |
| `circuits` | the spanning forest and its loops |
| `model` | `Multibody`: what is constant, such as the spanning tree, the loops and each joint's screws |
| `constraints` | `Constraints`: the loop equations in some configurations, and their inverse |
| `motion` | every body's velocity and acceleration, from the drives' |
| `inertia` | the links' masses, and the wrenches that move them (Newton–Euler) |
| `applied` | steady loads from outside |
| `statics` | the forces in drives, rods and joints that exert given wrenches on the bodies |
| `cables` | the sharing of those forces that keeps every cable taut |
| `elasticity` | small deflections and vibrations, where the drives and rods are springs |

The loop equations are Davies's: round each loop the joints' twists add up to zero. Their transpose is the
equilibrium of every body, so one inverse gives velocities, accelerations, reactions and the effects of small errors.
"""
