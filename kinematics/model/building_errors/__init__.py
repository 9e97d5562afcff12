"""What can be wrong with a machine that is built from a drawn structure, and what that does.

| Module | Holds |
|---|---|
| `sources` | the named errors of a structure, and the play in its joints |
| `effects` | `BuildingErrors`: where some errors put each joint in its bodies, and their effects by virtual work |
| `newton_step` | one step of Newton's method on the gaps in the joints, and how an over-constrained machine gives |
| `as_built` | the machine with given errors: solved exactly, and drawn as a structure |

A joint or rod has a **seat** in each of its two bodies. Every error moves a seat within its body, or else changes a
rod's length or a drive's zero. Errors are in the design's unit and radians; all else is as `multibody` holds it.
"""
