"""The machine that each of the 78 classes opens."""

import itertools
from functools import cache

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from kinematics.machine.classes import classes, find_class
from kinematics.model.limits import scales
from kinematics.model.structure import BASE, FIXED_FRAME

WORDS = [each.word for each in classes()]


@cache
def machine_of(word):
    return find_class(word).machine()


def moved(word, shares=(0.11, -0.07, 0.05, -0.09, 0.13)):
    machine = machine_of(word)
    return machine.follow(machine.home, machine.home.q + np.ptp(machine.stroke, axis=1) * shares, stop_at_limits=True)


def chains(structure, body=BASE):
    """Every way from a body to the tool along joints."""
    if body == structure.output:
        yield ()
    for joint in structure.joints:
        if joint.bodies[0] == body:
            yield from ((joint, *rest) for rest in chains(structure, joint.bodies[1]))


@pytest.mark.parametrize("word", WORDS)
def test_every_class_has_five_freedoms_at_home_and_moves_by_drives_and_pose(word):
    machine = machine_of(word)
    family, home = machine.family, machine.home
    assert home.within_limits
    assert min(home.forward_margin, home.inverse_margin) > 0.02
    assert sum(chain.mobility for chain in family.topology) == 5

    _, by_step, by_drive = family.independent_closure(home.state, home.q)
    twists = family.twist(home.state) @ np.linalg.solve(by_step, by_drive) * scales(family.drives, family.size)
    assert twists.shape == (6, 5)
    assert np.linalg.matrix_rank(twists / np.repeat([family.size, 1], 3)[:, None], 1e-3) == 5

    pose = home.pose + [0.03, -0.03, 8, -6, 7]
    by_pose = machine.follow_pose(home, pose, stop_at_limits=True)
    assert machine.follow(home, by_pose.q, stop_at_limits=True).pose == pytest.approx(pose, abs=1e-7)


@pytest.mark.parametrize("word", WORDS)
def test_every_class_moves_as_its_letters_say(word):
    end = moved(word)
    family = end.machine.family
    if "RRR" in word or "PPP" in word:
        assert "".join("r" if joint.turns else "p" for joint in family.joints) == word.replace("R", "").replace("P", "")
        assert word[family.parallel].isupper()
        (shift, turn), (at_home, _) = (family.module.frame(each.state[2:]) for each in (end, end.machine.home))
        assert np.allclose(shift, at_home) == ("RRR" in word)
        assert np.allclose(turn, np.eye(3)) == ("PPP" in word)
        return
    frames = {BASE: FIXED_FRAME} | family.body_frames(end.state, end.q)
    ways = list(chains(family.structure()))
    assert len(ways) == (3 if find_class(word).module == "planar" else 1)
    for way in ways:
        letters = ""
        for joint in way:
            first, second = (frames[body] for body in joint.bodies)
            slid, turned = (
                not np.allclose(first.at(joint.at), second.at(joint.at)),
                not np.allclose(first[1], second[1]),
            )
            motion = "p" * slid + "r" * turned
            letters += motion if joint.name in ("j1", "j2") else motion.upper()
        assert letters == word


def test_no_two_classes_respond_alike_to_their_drives():
    """The tool's motion is measured from home, so that a machine which merely stands elsewhere is the same."""
    responses = [(moved(word).pose - machine_of(word).home.pose) * [300, 300, 1, 1, 1] for word in WORDS]
    gaps = dict(zip(itertools.combinations(WORDS, 2), pdist(responses), strict=True))
    assert not {pair: gap for pair, gap in gaps.items() if gap < 0.05}


@pytest.mark.parametrize("word", ["PRRrr", "rRPRp", "prRRP", "PPRpr", "rPRPr", "rpRPP"])
def test_the_inverse_of_a_written_out_class_finds_its_drives_again(word):
    end = moved(word)
    branches = end.machine.inverse(end.pose)
    assert branches.status == "complete"
    assert branches[0].q == pytest.approx(end.q, abs=1e-7)
