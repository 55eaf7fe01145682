"""The form of both networks: a matrix `layer0`, `layer1`... for each layer, with its bias."""

from spellwright.networks import weights
from spellwright.networks.arrays import Float32s, Weights, dense
from spellwright_resources import FOLDER

WEIGHTS_FOLDER = FOLDER / "proofreading"


def stored_layers(network: str) -> Weights:
    return weights.load(f"proofreading/{network}")


def forward(values: Float32s, layers: Weights) -> Float32s:
    """Its hidden layers are rectified. Training calls it on tensors."""
    for index in range(len(layers) // 2):
        values = dense(values.clip(min=0) if index else values, layers, f"layer{index}")
    return values
