//! What describes one layer of a stack.

use antihebb_derive::Builders;
use serde::{Deserialize, Serialize};

use crate::models::{AnyParams, SOFTHEBB};
use crate::{Count, Parameters, Positive};

/// A model, with what is done before and after it, in the order of the fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Builders)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LayerParams {
    /// Bring each channel of the input to mean 0 and variance 1: by each batch's own while the layer learns, and
    /// by their running means afterwards.
    pub batch_norm: bool,
    /// The side of the patches that the model sees. `None` is the whole input: a dense layer.
    pub kernel: Option<Count>,
    /// The step from one patch to the next.
    pub stride: Count,
    /// The pixels that are added at each edge.
    pub padding: usize,
    /// Whether the padding mirrors the picture, without its edge. Otherwise it is zeros.
    pub reflect: bool,
    /// Take each patch's mean from it, and divide it by the root of its variance plus this.
    pub patch_norm: Option<Positive>,
    /// Whiten the patches by ZCA, with this added to each eigenvalue.
    pub zca: Option<Positive>,
    /// Any but a stack. Its units are the layer's channels.
    #[serde(skip)]
    pub model: AnyParams,
    /// The patches of a picture that it learns from, drawn at random. `None` is all.
    pub patches: Option<Count>,
    /// The most patches that are stored for ZCA, or for a model that is fitted to all at once. `None` is 100,000, or
    /// as many as fill 256 MiB.
    pub stored_patches: Option<Count>,
    /// A model with mini-batches changes its weights once for each batch of pictures, whatever its own `batch`.
    pub whole_batch: bool,
    /// What becomes of the model's code at each place.
    pub activation: Activation,
    /// The power to which a rectified code is raised.
    pub power: Positive,
    /// How neighbouring places are merged.
    pub pool: Option<Pool>,
}

impl Default for LayerParams {
    fn default() -> Self {
        Self::dense(SOFTHEBB.into())
    }
}

impl LayerParams {
    /// The model on the whole input, and nothing else.
    pub fn dense(model: AnyParams) -> Self {
        Self {
            batch_norm: false,
            kernel: None,
            stride: Count::preset(1),
            padding: 0,
            reflect: false,
            patch_norm: None,
            zca: None,
            model,
            patches: None,
            stored_patches: None,
            whole_batch: false,
            activation: Activation::Identity,
            power: Positive::preset(1.0),
            pool: None,
        }
    }

    /// Whether it stores patches during its turn, and is fitted to them at the end.
    pub(super) fn stores(&self) -> bool {
        self.zca.is_some() || !self.model.is_online()
    }

    /// Why these parameters contradict each other, if they do.
    pub(super) fn mistake(&self) -> Option<&'static str> {
        if let Some(cause) = self.model.facts().why_not_layer {
            return Some(cause);
        }
        let pool = self.pool.as_ref();
        let mistakes = [
            (
                self.kernel.is_none() && (self.padding > 0 || self.stride.get() > 1 || pool.is_some()),
                "a dense layer has no `stride`, `padding` or `pool`: give it a `kernel`, or leave those out",
            ),
            (
                self.activation == Activation::Identity && self.power.get() != 1.0,
                "`power` needs a rectified code: set `activation` to \"relu\" or \"triangle\"",
            ),
            (
                self.whole_batch && (self.stores() || self.model.in_full().get("batch").is_none()),
                "`whole_batch` needs a model with a parameter `batch`, and no `zca`: leave it out",
            ),
            (
                pool.is_some_and(|pool| pool.size.is_some() == pool.grid.is_some()),
                "give its pool either a `size` or a `grid`",
            ),
            (
                pool.is_some_and(|pool| pool.grid.is_some() && (pool.stride.is_some() || pool.padding > 0)),
                "a pool with a `grid` has no `stride` or `padding`: leave those out",
            ),
            (
                pool.is_some_and(|pool| pool.size.is_some_and(|size| pool.padding > size.get() / 2)),
                "its pool's `padding` is over half of its `size`: lower it",
            ),
        ];
        mistakes.into_iter().find(|(is_made, _)| *is_made).map(|(_, mistake)| mistake)
    }
}

/// What becomes of a code u.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
pub enum Activation {
    /// u.
    #[default]
    Identity,
    /// `max(0, u)`.
    Relu,
    /// `max(0, u − mean u)`, with the mean over the units.
    Triangle,
}

/// How neighbouring places are merged.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
pub struct Pool {
    /// Into their largest value or their mean.
    pub kind: PoolKind,
    /// The side of the window.
    pub size: Option<Count>,
    /// The step of the window. `None` is its size.
    pub stride: Option<Count>,
    /// The places that are added at each edge. They count as zeros in a mean.
    #[serde(default)]
    pub padding: usize,
    /// The number of parts into which each side is cut, in place of a window. The first parts are the larger.
    pub grid: Option<Count>,
}

impl Pool {
    /// Creates a pooling whose windows do not overlap.
    pub fn new(kind: PoolKind, size: Count) -> Self {
        Self { kind, size: Some(size), stride: None, padding: 0, grid: None }
    }
}

/// What a [`Pool`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
pub enum PoolKind {
    /// The largest value.
    Max,
    /// The mean.
    Mean,
}
