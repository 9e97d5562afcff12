from kinematics.exchange.mjcf.model import Model
from kinematics.exchange.mjcf.markup import document
def write(work, stem, progress):
    return document(Model(work.configuration.machine).root, "x", []), []
