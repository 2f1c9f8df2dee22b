//! Every public item of 913b79b, from `scripts/release/record.py`. It only has to compile.
#![allow(warnings, clippy::all)]
use std::mem::forget;
use antihebb_assets::MNIST_TRAIN_IMAGES as _;
fn f1() { let _: &[u8] = antihebb_assets::MNIST_TRAIN_IMAGES; }
use antihebb_assets::MNIST_TRAIN_LABELS as _;
fn f3() { let _: &[u8] = antihebb_assets::MNIST_TRAIN_LABELS; }
use antihebb_assets::MNIST_TEST_IMAGES as _;
fn f5() { let _: &[u8] = antihebb_assets::MNIST_TEST_IMAGES; }
use antihebb_assets::MNIST_TEST_LABELS as _;
fn f7() { let _: &[u8] = antihebb_assets::MNIST_TEST_LABELS; }
use antihebb_assets::LETTER_COUNTS as _;
fn f9() { let _: &str = antihebb_assets::LETTER_COUNTS; }
use antihebb_assets::SCENES as _;
fn f11() { let _: [&[u8]; 10] = antihebb_assets::SCENES; }
use antihebb_assets::PHOTOS as _;
fn f13() { let _: [(&str,&[u8],); 3] = antihebb_assets::PHOTOS; }
use antihebb_core::conformance as _;
use antihebb_core::conformance::Violation as _;
fn f16(value: &antihebb_core::conformance::Violation) { match value { antihebb_core::conformance::Violation::Broken { 0: the_0 } => { let _: &&'static str = the_0; } antihebb_core::conformance::Violation::Failed { 0: the_0 } => { let _: &antihebb_core::Error = the_0; } _  => { } } }
fn f17() where antihebb_core::conformance::Violation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::error::Error + std::fmt::Display + std::convert::From<antihebb_core::Error> {}
use antihebb_core::conformance::check as _;
fn f19<L: antihebb_core::Learner>(a0: &L, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<std::result::Result<(), antihebb_core::conformance::Violation>>(antihebb_core::conformance::check::<L>(a0, a1)) }
use antihebb_core::conformance::check_online as _;
fn f21<L: antihebb_core::Learner<Model: antihebb_core::Online>>(a0: &L, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<std::result::Result<(), antihebb_core::conformance::Violation>>(antihebb_core::conformance::check_online::<L>(a0, a1)) }
use antihebb_core::integrate as _;
use antihebb_core::integrate::Dynamics as _;
fn f24<This: antihebb_core::integrate::Dynamics>(a0: &mut This, a1: &[f32], a2: &mut [f32]) { forget::<antihebb_core::Result<()>>(<This as antihebb_core::integrate::Dynamics>::slope(a0, a1, a2)) }
fn f25<This: antihebb_core::integrate::Dynamics>(a0: &This) { forget::<f32>(<This as antihebb_core::integrate::Dynamics>::leak(a0)) }
fn f26<This: antihebb_core::integrate::Dynamics>(a0: &This, a1: &mut [f32]) { forget::<()>(<This as antihebb_core::integrate::Dynamics>::bound(a0, a1)) }
fn f27(_: &dyn antihebb_core::integrate::Dynamics) {}
struct OwnDynamics;
impl antihebb_core::integrate::Dynamics for OwnDynamics { fn slope(self: &mut Self, _: &[f32], _: &mut [f32]) -> antihebb_core::Result<()> { loop {} } }
use antihebb_core::integrate::Method as _;
fn f31(value: &antihebb_core::integrate::Method) { match value { antihebb_core::integrate::Method::Euler {  } => { } antihebb_core::integrate::Method::ExponentialEuler {  } => { } antihebb_core::integrate::Method::Rk4 {  } => { } _  => { } } }
fn f32() where antihebb_core::integrate::Method: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_core::integrate::Outcome as _;
fn f34(value: &antihebb_core::integrate::Outcome) { match value { antihebb_core::integrate::Outcome::Steady {  } => { } antihebb_core::integrate::Outcome::Elapsed {  } => { } antihebb_core::integrate::Outcome::Unsettled {  } => { } antihebb_core::integrate::Outcome::Diverged {  } => { } _  => { } } }
fn f35() where antihebb_core::integrate::Outcome: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
use antihebb_core::integrate::Solver as _;
fn f37(value: &antihebb_core::integrate::Solver) { match value { antihebb_core::integrate::Solver { method: the_method, step: the_step, steps: the_steps, tolerance: the_tolerance, .. } => { let _: &antihebb_core::integrate::Method = the_method; let _: &antihebb_core::Positive = the_step; let _: &antihebb_core::Count = the_steps; let _: &std::option::Option<antihebb_core::Positive> = the_tolerance; } } }
const fn f38(a0: antihebb_core::integrate::Method, a1: antihebb_core::Positive, a2: antihebb_core::Count) { forget::<antihebb_core::integrate::Solver>(<antihebb_core::integrate::Solver>::new(a0, a1, a2)) }
const fn f39(a0: antihebb_core::integrate::Solver, a1: antihebb_core::Positive) { forget::<antihebb_core::integrate::Solver>(<antihebb_core::integrate::Solver>::until(a0, a1)) }
fn f40<D: antihebb_core::integrate::Dynamics>(a0: &antihebb_core::integrate::Solver, a1: &mut D, a2: &mut [f32], a3: &mut antihebb_core::integrate::Workspace) { forget::<antihebb_core::Result<antihebb_core::integrate::Outcome>>(<antihebb_core::integrate::Solver>::run::<D>(a0, a1, a2, a3)) }
fn f41() where antihebb_core::integrate::Solver: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_core::integrate::Workspace as _;
fn f43(value: &antihebb_core::integrate::Workspace) { match value { antihebb_core::integrate::Workspace { .. } => { } } }
fn f44() where antihebb_core::integrate::Workspace: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default {}
use antihebb_core::kernels as _;
use antihebb_core::kernels::INHIBITION_CAP as _;
fn f47() { let _: f32 = antihebb_core::kernels::INHIBITION_CAP; }
use antihebb_core::kernels::Kernels as _;
fn f49(value: &antihebb_core::kernels::Kernels) { match value { antihebb_core::kernels::Kernels::Tuned {  } => { } antihebb_core::kernels::Kernels::Plain {  } => { } _  => { } } }
fn f50(a0: antihebb_core::kernels::Kernels, a1: &antihebb_core::Weights, a2: &[f32], a3: &mut [f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::kernels::Kernels>::drive(a0, a1, a2, a3)) }
fn f51(a0: antihebb_core::kernels::Kernels, a1: &antihebb_core::Weights, a2: &[f32], a3: &mut [f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::kernels::Kernels>::spread(a0, a1, a2, a3)) }
fn f52(a0: antihebb_core::kernels::Kernels, a1: &antihebb_core::Weights, a2: &[f32], a3: &mut [f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::kernels::Kernels>::inhibition(a0, a1, a2, a3)) }
fn f53(a0: antihebb_core::kernels::Kernels, a1: f32, a2: &mut [f32]) { forget::<()>(<antihebb_core::kernels::Kernels>::logistic(a0, a1, a2)) }
fn f54() where antihebb_core::kernels::Kernels: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_core::models as _;
use antihebb_core::models::AnyModel as _;
fn f57(value: &antihebb_core::models::AnyModel) { match value { antihebb_core::models::AnyModel { .. } => { } } }
fn f58(a0: &mut antihebb_core::models::AnyModel) { forget::<std::option::Option<&mut (dyn antihebb_core::Online)>>(<antihebb_core::models::AnyModel>::online(a0)) }
fn f59() where antihebb_core::models::AnyModel: std::marker::Send + std::marker::Sync + std::marker::Unpin + antihebb_core::Model {}
use antihebb_core::models::AnyParams as _;
fn f61(value: &antihebb_core::models::AnyParams) { match value { antihebb_core::models::AnyParams::Foldiak { 0: the_0 } => { let _: &antihebb_core::models::FoldiakParams = the_0; } antihebb_core::models::AnyParams::FoldiakLinear { 0: the_0 } => { let _: &antihebb_core::models::FoldiakLinearParams = the_0; } antihebb_core::models::AnyParams::Competitive { 0: the_0 } => { let _: &antihebb_core::models::CompetitiveParams = the_0; } antihebb_core::models::AnyParams::Oja { 0: the_0 } => { let _: &antihebb_core::models::GhaParams = the_0; } antihebb_core::models::AnyParams::Gha { 0: the_0 } => { let _: &antihebb_core::models::GhaParams = the_0; } antihebb_core::models::AnyParams::Autoencoder { 0: the_0 } => { let _: &antihebb_core::models::AutoencoderParams = the_0; } antihebb_core::models::AnyParams::FominTraditional { 0: the_0 } => { let _: &antihebb_core::models::FominParams = the_0; } antihebb_core::models::AnyParams::FominGrowth { 0: the_0 } => { let _: &antihebb_core::models::FominParams = the_0; } antihebb_core::models::AnyParams::Wiltschut { 0: the_0 } => { let _: &antihebb_core::models::WiltschutParams = the_0; } antihebb_core::models::AnyParams::Hnn { 0: the_0 } => { let _: &antihebb_core::models::HnnParams = the_0; } antihebb_core::models::AnyParams::Pcbc { 0: the_0 } => { let _: &antihebb_core::models::PcbcParams = the_0; } antihebb_core::models::AnyParams::Nmfsc { 0: the_0 } => { let _: &antihebb_core::models::NmfscParams = the_0; } antihebb_core::models::AnyParams::FastIca { 0: the_0 } => { let _: &antihebb_core::models::FastIcaParams = the_0; } _  => { } } }
fn f62() { let _: &[&str] = <antihebb_core::models::AnyParams>::NAMES; }
fn f63(a0: &str) { forget::<std::option::Option<antihebb_core::models::AnyParams>>(<antihebb_core::models::AnyParams>::named(a0)) }
fn f64(a0: &antihebb_core::models::AnyParams) { forget::<&'static str>(<antihebb_core::models::AnyParams>::name(a0)) }
fn f65(a0: &antihebb_core::models::AnyParams) { forget::<usize>(<antihebb_core::models::AnyParams>::units(a0)) }
fn f66(a0: &antihebb_core::models::AnyParams) { forget::<bool>(<antihebb_core::models::AnyParams>::is_online(a0)) }
fn f67(a0: &antihebb_core::models::AnyParams, a1: usize, a2: antihebb_core::Seed) { forget::<antihebb_core::Result<std::option::Option<antihebb_core::models::AnyModel>>>(<antihebb_core::models::AnyParams>::build(a0, a1, a2)) }
fn f68() where antihebb_core::models::AnyParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + antihebb_core::Learner {}
use antihebb_core::models::Autoencoder as _;
fn f70(value: &antihebb_core::models::Autoencoder) { match value { antihebb_core::models::Autoencoder { .. } => { } } }
fn f71(a0: &antihebb_core::models::Autoencoder, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_core::Result<antihebb_core::ndarray::Array2<f32>>>(<antihebb_core::models::Autoencoder>::decode(a0, a1)) }
fn f72() where antihebb_core::models::Autoencoder: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Model + antihebb_core::Online + std::clone::Clone + std::fmt::Debug + antihebb_core::Network {}
use antihebb_core::models::AutoencoderParams as _;
fn f74(value: &antihebb_core::models::AutoencoderParams) { match value { antihebb_core::models::AutoencoderParams { units: the_units, schedule: the_schedule, centre: the_centre, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &antihebb_core::models::Schedule = the_schedule; let _: &bool = the_centre; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f75() where antihebb_core::models::AutoencoderParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Learner + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::NetworkParams {}
use antihebb_core::models::Competitive as _;
fn f77(value: &antihebb_core::models::Competitive) { match value { antihebb_core::models::Competitive { .. } => { } } }
fn f78() where antihebb_core::models::Competitive: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Model + antihebb_core::Online + std::clone::Clone + std::fmt::Debug + antihebb_core::Network {}
use antihebb_core::models::CompetitiveParams as _;
fn f80(value: &antihebb_core::models::CompetitiveParams) { match value { antihebb_core::models::CompetitiveParams { units: the_units, rate: the_rate, loser_share: the_loser_share, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &antihebb_core::Rate = the_rate; let _: &antihebb_core::Probability = the_loser_share; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f81() where antihebb_core::models::CompetitiveParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Learner + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::NetworkParams {}
use antihebb_core::models::Approach as _;
fn f83(value: &antihebb_core::models::Approach) { match value { antihebb_core::models::Approach::Symmetric {  } => { } antihebb_core::models::Approach::Deflation {  } => { } _  => { } } }
fn f84() where antihebb_core::models::Approach: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_core::models::Contrast as _;
fn f86(value: &antihebb_core::models::Contrast) { match value { antihebb_core::models::Contrast::Logcosh {  } => { } antihebb_core::models::Contrast::Exp {  } => { } antihebb_core::models::Contrast::Cube {  } => { } _  => { } } }
fn f87() where antihebb_core::models::Contrast: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_core::models::FastIca as _;
fn f89(value: &antihebb_core::models::FastIca) { match value { antihebb_core::models::FastIca { .. } => { } } }
fn f90(a0: &antihebb_core::models::FastIca) { forget::<antihebb_core::ndarray::ArrayView2<'_, f32>>(<antihebb_core::models::FastIca>::unmixing(a0)) }
fn f91() where antihebb_core::models::FastIca: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + antihebb_core::Model {}
use antihebb_core::models::FastIcaParams as _;
fn f93(value: &antihebb_core::models::FastIcaParams) { match value { antihebb_core::models::FastIcaParams { units: the_units, contrast: the_contrast, approach: the_approach, iterations: the_iterations, tolerance: the_tolerance, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &antihebb_core::models::Contrast = the_contrast; let _: &antihebb_core::models::Approach = the_approach; let _: &antihebb_core::Count = the_iterations; let _: &antihebb_core::Positive = the_tolerance; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f94() where antihebb_core::models::FastIcaParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::Learner {}
use antihebb_core::models::Foldiak as _;
fn f96(value: &antihebb_core::models::Foldiak) { match value { antihebb_core::models::Foldiak { .. } => { } } }
fn f97(a0: &antihebb_core::models::Foldiak) { forget::<antihebb_core::ndarray::ArrayView2<'_, f32>>(<antihebb_core::models::Foldiak>::lateral(a0)) }
fn f98(a0: &antihebb_core::models::Foldiak) { forget::<&[f32]>(<antihebb_core::models::Foldiak>::thresholds(a0)) }
fn f99() where antihebb_core::models::Foldiak: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Model + antihebb_core::Online + std::clone::Clone + std::fmt::Debug + antihebb_core::Network {}
use antihebb_core::models::FoldiakParams as _;
fn f101(value: &antihebb_core::models::FoldiakParams) { match value { antihebb_core::models::FoldiakParams { units: the_units, lateral_rate: the_lateral_rate, forward_rate: the_forward_rate, threshold_rate: the_threshold_rate, bit_probability: the_bit_probability, gain: the_gain, warm_up: the_warm_up, warm_up_rate: the_warm_up_rate, solver: the_solver, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &antihebb_core::Rate = the_lateral_rate; let _: &antihebb_core::Rate = the_forward_rate; let _: &antihebb_core::Rate = the_threshold_rate; let _: &antihebb_core::Probability = the_bit_probability; let _: &antihebb_core::Positive = the_gain; let _: &u64 = the_warm_up; let _: &antihebb_core::Rate = the_warm_up_rate; let _: &antihebb_core::integrate::Solver = the_solver; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f102() { forget::<antihebb_core::models::FoldiakParams>(<antihebb_core::models::FoldiakParams>::lines()) }
fn f103() { forget::<antihebb_core::models::FoldiakParams>(<antihebb_core::models::FoldiakParams>::letters()) }
fn f104() where antihebb_core::models::FoldiakParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Learner + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::NetworkParams {}
use antihebb_core::models::FoldiakLinear as _;
fn f106(value: &antihebb_core::models::FoldiakLinear) { match value { antihebb_core::models::FoldiakLinear { .. } => { } } }
fn f107(a0: &antihebb_core::models::FoldiakLinear) { forget::<antihebb_core::ndarray::ArrayView2<'_, f32>>(<antihebb_core::models::FoldiakLinear>::lateral(a0)) }
fn f108() where antihebb_core::models::FoldiakLinear: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Model + antihebb_core::Online + std::clone::Clone + std::fmt::Debug + antihebb_core::Network {}
use antihebb_core::models::FoldiakLinearParams as _;
fn f110(value: &antihebb_core::models::FoldiakLinearParams) { match value { antihebb_core::models::FoldiakLinearParams { units: the_units, lateral_rate: the_lateral_rate, forward_rate: the_forward_rate, solver: the_solver, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &antihebb_core::Rate = the_lateral_rate; let _: &antihebb_core::Rate = the_forward_rate; let _: &antihebb_core::integrate::Solver = the_solver; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f111() where antihebb_core::models::FoldiakLinearParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Learner + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::NetworkParams {}
use antihebb_core::models::Fomin as _;
fn f113(value: &antihebb_core::models::Fomin) { match value { antihebb_core::models::Fomin { .. } => { } } }
fn f114(a0: &antihebb_core::models::Fomin) { forget::<antihebb_core::ndarray::ArrayView2<'_, f32>>(<antihebb_core::models::Fomin>::lateral(a0)) }
fn f115() where antihebb_core::models::Fomin: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Model + antihebb_core::Online + std::clone::Clone + std::fmt::Debug + antihebb_core::Network {}
use antihebb_core::models::FominParams as _;
fn f117(value: &antihebb_core::models::FominParams) { match value { antihebb_core::models::FominParams { units: the_units, gain: the_gain, bit_probability: the_bit_probability, forward_limit: the_forward_limit, lateral_limit: the_lateral_limit, forward_rate: the_forward_rate, lateral_rate: the_lateral_rate, threshold_rate: the_threshold_rate, forward_growth: the_forward_growth, lateral_growth: the_lateral_growth, spread: the_spread, solver: the_solver, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &antihebb_core::Positive = the_gain; let _: &antihebb_core::Probability = the_bit_probability; let _: &antihebb_core::Positive = the_forward_limit; let _: &antihebb_core::Positive = the_lateral_limit; let _: &antihebb_core::Rate = the_forward_rate; let _: &antihebb_core::Rate = the_lateral_rate; let _: &antihebb_core::Rate = the_threshold_rate; let _: &std::option::Option<antihebb_core::models::Growth> = the_forward_growth; let _: &std::option::Option<antihebb_core::models::Growth> = the_lateral_growth; let _: &antihebb_core::models::Spreads = the_spread; let _: &antihebb_core::integrate::Solver = the_solver; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f118() { forget::<antihebb_core::models::FominParams>(<antihebb_core::models::FominParams>::traditional()) }
fn f119() { forget::<antihebb_core::models::FominParams>(<antihebb_core::models::FominParams>::growth()) }
fn f120() where antihebb_core::models::FominParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Learner + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::NetworkParams {}
use antihebb_core::models::Growth as _;
fn f122(value: &antihebb_core::models::Growth) { match value { antihebb_core::models::Growth { height: the_height, gain: the_gain, threshold: the_threshold, .. } => { let _: &antihebb_core::Positive = the_height; let _: &antihebb_core::Positive = the_gain; let _: &antihebb_core::Rate = the_threshold; } } }
fn f123() where antihebb_core::models::Growth: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_core::models::Spreads as _;
fn f125(value: &antihebb_core::models::Spreads) { match value { antihebb_core::models::Spreads { saturation: the_saturation, forward: the_forward, lateral: the_lateral, threshold: the_threshold, per_weight: the_per_weight, .. } => { let _: &antihebb_core::Probability = the_saturation; let _: &antihebb_core::Probability = the_forward; let _: &antihebb_core::Probability = the_lateral; let _: &antihebb_core::Probability = the_threshold; let _: &bool = the_per_weight; } } }
fn f126() where antihebb_core::models::Spreads: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_core::models::Gha as _;
fn f128(value: &antihebb_core::models::Gha) { match value { antihebb_core::models::Gha { .. } => { } } }
fn f129(a0: &antihebb_core::models::Gha) { forget::<&[f32]>(<antihebb_core::models::Gha>::explained_variance(a0)) }
fn f130(a0: &antihebb_core::models::Gha, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_core::Result<antihebb_core::ndarray::Array2<f32>>>(<antihebb_core::models::Gha>::decode(a0, a1)) }
fn f131() where antihebb_core::models::Gha: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Model + antihebb_core::Online + std::clone::Clone + std::fmt::Debug + antihebb_core::Network {}
use antihebb_core::models::GhaParams as _;
fn f133(value: &antihebb_core::models::GhaParams) { match value { antihebb_core::models::GhaParams { units: the_units, schedule: the_schedule, centre: the_centre, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &antihebb_core::models::Schedule = the_schedule; let _: &bool = the_centre; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f134() { forget::<antihebb_core::models::GhaParams>(<antihebb_core::models::GhaParams>::oja()) }
fn f135() where antihebb_core::models::GhaParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Learner + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::NetworkParams {}
use antihebb_core::models::Hnn as _;
fn f137(value: &antihebb_core::models::Hnn) { match value { antihebb_core::models::Hnn { .. } => { } } }
fn f138(a0: &antihebb_core::models::Hnn) { forget::<antihebb_core::ndarray::ArrayView2<'_, f32>>(<antihebb_core::models::Hnn>::lateral(a0)) }
fn f139(a0: &antihebb_core::models::Hnn) { forget::<&[f32]>(<antihebb_core::models::Hnn>::thresholds(a0)) }
fn f140(a0: &antihebb_core::models::Hnn) { forget::<antihebb_core::models::Hnn>(<antihebb_core::models::Hnn>::without_competition(a0)) }
fn f141() where antihebb_core::models::Hnn: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Model + antihebb_core::Online + std::clone::Clone + std::fmt::Debug + antihebb_core::Network {}
use antihebb_core::models::HnnParams as _;
fn f143(value: &antihebb_core::models::HnnParams) { match value { antihebb_core::models::HnnParams { units: the_units, time_constant: the_time_constant, inhibition_gain: the_inhibition_gain, forward_rate: the_forward_rate, lateral_rate: the_lateral_rate, lateral_decay: the_lateral_decay, threshold_rate: the_threshold_rate, decay_rate: the_decay_rate, initial_decay: the_initial_decay, initial_weight: the_initial_weight, solver: the_solver, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &antihebb_core::Positive = the_time_constant; let _: &antihebb_core::Rate = the_inhibition_gain; let _: &antihebb_core::Rate = the_forward_rate; let _: &antihebb_core::Rate = the_lateral_rate; let _: &antihebb_core::Rate = the_lateral_decay; let _: &antihebb_core::Rate = the_threshold_rate; let _: &antihebb_core::Rate = the_decay_rate; let _: &antihebb_core::Rate = the_initial_decay; let _: &antihebb_core::Positive = the_initial_weight; let _: &antihebb_core::integrate::Solver = the_solver; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f144() where antihebb_core::models::HnnParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Learner + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::NetworkParams {}
use antihebb_core::models::HnnScratch as _;
fn f146(value: &antihebb_core::models::HnnScratch) { match value { antihebb_core::models::HnnScratch { .. } => { } } }
fn f147() where antihebb_core::models::HnnScratch: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_core::models::Nmfsc as _;
fn f149(value: &antihebb_core::models::Nmfsc) { match value { antihebb_core::models::Nmfsc { .. } => { } } }
fn f150() where antihebb_core::models::Nmfsc: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + antihebb_core::Model {}
use antihebb_core::models::NmfscParams as _;
fn f152(value: &antihebb_core::models::NmfscParams) { match value { antihebb_core::models::NmfscParams { units: the_units, code_sparseness: the_code_sparseness, basis_sparseness: the_basis_sparseness, iterations: the_iterations, inner_steps: the_inner_steps, encoding_steps: the_encoding_steps, tolerance: the_tolerance, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &std::option::Option<antihebb_core::Probability> = the_code_sparseness; let _: &std::option::Option<antihebb_core::Probability> = the_basis_sparseness; let _: &antihebb_core::Count = the_iterations; let _: &antihebb_core::Count = the_inner_steps; let _: &antihebb_core::Count = the_encoding_steps; let _: &antihebb_core::Positive = the_tolerance; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f153(a0: &antihebb_core::models::NmfscParams, a1: antihebb_core::ndarray::ArrayView2<'_, f32>, a2: &antihebb_core::Training, a3: &mut (dyn std::ops::FnMut(f64))) { forget::<antihebb_core::Result<(antihebb_core::Fitted<antihebb_core::models::Nmfsc>,antihebb_core::ndarray::Array2<f32>,)>>(<antihebb_core::models::NmfscParams>::factorise(a0, a1, a2, a3)) }
fn f154() where antihebb_core::models::NmfscParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::Learner {}
use antihebb_core::models::project_sparse as _;
fn f156(a0: &mut [f32], a1: antihebb_core::Probability, a2: antihebb_core::Rate) { forget::<antihebb_core::Result<()>>(antihebb_core::models::project_sparse(a0, a1, a2)) }
use antihebb_core::models::Pcbc as _;
fn f158(value: &antihebb_core::models::Pcbc) { match value { antihebb_core::models::Pcbc { .. } => { } } }
fn f159(a0: &antihebb_core::models::Pcbc) { forget::<antihebb_core::models::Pcbc>(<antihebb_core::models::Pcbc>::without_competition(a0)) }
fn f160() where antihebb_core::models::Pcbc: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Model + antihebb_core::Online + std::clone::Clone + std::fmt::Debug + antihebb_core::Network {}
use antihebb_core::models::PcbcParams as _;
fn f162(value: &antihebb_core::models::PcbcParams) { match value { antihebb_core::models::PcbcParams { units: the_units, iterations: the_iterations, rate: the_rate, error_floor: the_error_floor, rate_floor: the_rate_floor, initial_weight: the_initial_weight, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &antihebb_core::Count = the_iterations; let _: &antihebb_core::Rate = the_rate; let _: &antihebb_core::Positive = the_error_floor; let _: &antihebb_core::Positive = the_rate_floor; let _: &antihebb_core::Positive = the_initial_weight; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f163() where antihebb_core::models::PcbcParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Learner + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::NetworkParams {}
use antihebb_core::models::PcbcScratch as _;
fn f165(value: &antihebb_core::models::PcbcScratch) { match value { antihebb_core::models::PcbcScratch { .. } => { } } }
fn f166() where antihebb_core::models::PcbcScratch: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_core::models::Schedule as _;
fn f168(value: &antihebb_core::models::Schedule) { match value { antihebb_core::models::Schedule { rate: the_rate, relative: the_relative, halving: the_halving, .. } => { let _: &antihebb_core::Rate = the_rate; let _: &bool = the_relative; let _: &std::option::Option<antihebb_core::Count> = the_halving; } } }
fn f169(a0: antihebb_core::Rate) { forget::<antihebb_core::models::Schedule>(<antihebb_core::models::Schedule>::constant(a0)) }
fn f170() where antihebb_core::models::Schedule: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default {}
use antihebb_core::models::Wiltschut as _;
fn f172(value: &antihebb_core::models::Wiltschut) { match value { antihebb_core::models::Wiltschut { .. } => { } } }
fn f173(a0: &antihebb_core::models::Wiltschut) { forget::<antihebb_core::ndarray::ArrayView2<'_, f32>>(<antihebb_core::models::Wiltschut>::feedback(a0)) }
fn f174(a0: &antihebb_core::models::Wiltschut) { forget::<antihebb_core::ndarray::ArrayView2<'_, f32>>(<antihebb_core::models::Wiltschut>::lateral(a0)) }
fn f175() where antihebb_core::models::Wiltschut: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Model + antihebb_core::Online + std::clone::Clone + std::fmt::Debug + antihebb_core::Network {}
use antihebb_core::models::WiltschutParams as _;
fn f177(value: &antihebb_core::models::WiltschutParams) { match value { antihebb_core::models::WiltschutParams { units: the_units, time_constant: the_time_constant, nonlinearity: the_nonlinearity, self_excitation: the_self_excitation, feedback_gain: the_feedback_gain, feedback_hold: the_feedback_hold, rate: the_rate, forward_decay: the_forward_decay, feedback_decay: the_feedback_decay, lateral_decay: the_lateral_decay, initial_mean: the_initial_mean, initial_spread: the_initial_spread, solver: the_solver, kernels: the_kernels, .. } => { let _: &antihebb_core::Count = the_units; let _: &antihebb_core::Positive = the_time_constant; let _: &antihebb_core::Rate = the_nonlinearity; let _: &antihebb_core::Rate = the_self_excitation; let _: &antihebb_core::Rate = the_feedback_gain; let _: &antihebb_core::Count = the_feedback_hold; let _: &antihebb_core::Rate = the_rate; let _: &antihebb_core::Rate = the_forward_decay; let _: &antihebb_core::Rate = the_feedback_decay; let _: &antihebb_core::Rate = the_lateral_decay; let _: &antihebb_core::Rate = the_initial_mean; let _: &antihebb_core::Positive = the_initial_spread; let _: &antihebb_core::integrate::Solver = the_solver; let _: &antihebb_core::kernels::Kernels = the_kernels; } } }
fn f178() { forget::<std::vec::Vec<(std::string::String,antihebb_core::models::WiltschutParams,)>>(<antihebb_core::models::WiltschutParams>::sets()) }
fn f179() where antihebb_core::models::WiltschutParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + antihebb_core::Learner + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default + antihebb_core::NetworkParams {}
use antihebb_core::models::WiltschutScratch as _;
fn f181(value: &antihebb_core::models::WiltschutScratch) { match value { antihebb_core::models::WiltschutScratch { .. } => { } } }
fn f182() where antihebb_core::models::WiltschutScratch: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_core::models::LayerScratch as _;
fn f184(value: &antihebb_core::models::LayerScratch) { match value { antihebb_core::models::LayerScratch { .. } => { } } }
fn f185() where antihebb_core::models::LayerScratch: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_core::rules as _;
use antihebb_core::rules::Covariance as _;
fn f188(value: &antihebb_core::rules::Covariance) { match value { antihebb_core::rules::Covariance { .. } => { } } }
fn f189(a0: antihebb_core::Rate) { forget::<antihebb_core::rules::Covariance>(<antihebb_core::rules::Covariance>::new(a0)) }
fn f190(a0: antihebb_core::rules::Covariance) { forget::<antihebb_core::rules::Covariance>(<antihebb_core::rules::Covariance>::excitatory(a0)) }
fn f191(a0: &antihebb_core::rules::Covariance, a1: &mut antihebb_core::Weights, a2: &[f32], a3: &[f32], a4: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Covariance>::apply(a0, a1, a2, a3, a4)) }
fn f192() where antihebb_core::rules::Covariance: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::rules::Hebbian as _;
fn f194(value: &antihebb_core::rules::Hebbian) { match value { antihebb_core::rules::Hebbian { .. } => { } } }
fn f195(a0: antihebb_core::Rate) { forget::<antihebb_core::rules::Hebbian>(<antihebb_core::rules::Hebbian>::new(a0)) }
fn f196(a0: &antihebb_core::rules::Hebbian, a1: &mut antihebb_core::Weights, a2: &[f32], a3: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Hebbian>::apply(a0, a1, a2, a3)) }
fn f197() where antihebb_core::rules::Hebbian: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::rules::Modulation as _;
fn f199(value: &antihebb_core::rules::Modulation) { match value { antihebb_core::rules::Modulation { .. } => { } } }
fn f200(a0: antihebb_core::Rate) { forget::<antihebb_core::rules::Modulation>(<antihebb_core::rules::Modulation>::new(a0)) }
fn f201(a0: &antihebb_core::rules::Modulation, a1: &mut antihebb_core::Weights, a2: &[f32], a3: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Modulation>::apply(a0, a1, a2, a3)) }
fn f202() where antihebb_core::rules::Modulation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::rules::Oja as _;
fn f204(value: &antihebb_core::rules::Oja) { match value { antihebb_core::rules::Oja { .. } => { } } }
fn f205(a0: antihebb_core::Rate) { forget::<antihebb_core::rules::Oja>(<antihebb_core::rules::Oja>::new(a0)) }
fn f206(a0: &antihebb_core::rules::Oja, a1: &mut antihebb_core::Weights, a2: &[f32], a3: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Oja>::apply(a0, a1, a2, a3)) }
fn f207() where antihebb_core::rules::Oja: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::rules::Trace as _;
fn f209(value: &antihebb_core::rules::Trace) { match value { antihebb_core::rules::Trace { .. } => { } } }
fn f210(a0: antihebb_core::Rate) { forget::<antihebb_core::rules::Trace>(<antihebb_core::rules::Trace>::new(a0)) }
fn f211(a0: &antihebb_core::rules::Trace, a1: &mut antihebb_core::Weights, a2: &antihebb_core::Weights, a3: &[f32], a4: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Trace>::apply(a0, a1, a2, a3, a4)) }
fn f212() where antihebb_core::rules::Trace: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::rules::Homeostasis as _;
fn f214(value: &antihebb_core::rules::Homeostasis) { match value { antihebb_core::rules::Homeostasis { .. } => { } } }
fn f215(a0: antihebb_core::Rate, a1: impl std::convert::Into<antihebb_core::Rate>) { forget::<antihebb_core::rules::Homeostasis>(<antihebb_core::rules::Homeostasis>::new(a0, a1)) }
fn f216(a0: &antihebb_core::rules::Homeostasis, a1: &mut [f32], a2: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Homeostasis>::apply(a0, a1, a2)) }
fn f217() where antihebb_core::rules::Homeostasis: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::rules::RunningMean as _;
fn f219(value: &antihebb_core::rules::RunningMean) { match value { antihebb_core::rules::RunningMean { .. } => { } } }
fn f220(a0: antihebb_core::Rate) { forget::<antihebb_core::rules::RunningMean>(<antihebb_core::rules::RunningMean>::new(a0)) }
fn f221(a0: &antihebb_core::rules::RunningMean, a1: &mut [f32], a2: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::RunningMean>::apply(a0, a1, a2)) }
fn f222() where antihebb_core::rules::RunningMean: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::rules::AntiHebbian as _;
fn f224(value: &antihebb_core::rules::AntiHebbian) { match value { antihebb_core::rules::AntiHebbian { .. } => { } } }
fn f225(a0: antihebb_core::Rate, a1: antihebb_core::Probability) { forget::<antihebb_core::rules::AntiHebbian>(<antihebb_core::rules::AntiHebbian>::new(a0, a1)) }
fn f226(a0: &antihebb_core::rules::AntiHebbian, a1: &mut antihebb_core::Weights, a2: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::AntiHebbian>::apply(a0, a1, a2)) }
fn f227() where antihebb_core::rules::AntiHebbian: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::rules::Coactivity as _;
fn f229(value: &antihebb_core::rules::Coactivity) { match value { antihebb_core::rules::Coactivity { .. } => { } } }
fn f230(a0: antihebb_core::Rate, a1: antihebb_core::Rate) { forget::<antihebb_core::rules::Coactivity>(<antihebb_core::rules::Coactivity>::new(a0, a1)) }
fn f231(a0: &antihebb_core::rules::Coactivity, a1: &mut antihebb_core::Weights, a2: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Coactivity>::apply(a0, a1, a2)) }
fn f232() where antihebb_core::rules::Coactivity: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::rules::Decorrelation as _;
fn f234(value: &antihebb_core::rules::Decorrelation) { match value { antihebb_core::rules::Decorrelation { .. } => { } } }
fn f235(a0: antihebb_core::Rate) { forget::<antihebb_core::rules::Decorrelation>(<antihebb_core::rules::Decorrelation>::new(a0)) }
fn f236(a0: &antihebb_core::rules::Decorrelation, a1: &mut antihebb_core::Weights, a2: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Decorrelation>::apply(a0, a1, a2)) }
fn f237() where antihebb_core::rules::Decorrelation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::rules::Sanger as _;
fn f239(value: &antihebb_core::rules::Sanger) { match value { antihebb_core::rules::Sanger { .. } => { } } }
fn f240(a0: antihebb_core::Rate) { forget::<antihebb_core::rules::Sanger>(<antihebb_core::rules::Sanger>::new(a0)) }
fn f241(a0: &antihebb_core::rules::Sanger, a1: &mut antihebb_core::Weights, a2: &mut [f32], a3: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Sanger>::apply(a0, a1, a2, a3)) }
fn f242(a0: &antihebb_core::rules::Sanger, a1: &mut antihebb_core::Weights, a2: &[f32], a3: &[f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Sanger>::apply_as_matrices(a0, a1, a2, a3)) }
fn f243(a0: &antihebb_core::rules::Sanger, a1: &mut antihebb_core::Weights, a2: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_core::Result<()>>(<antihebb_core::rules::Sanger>::apply_averaged(a0, a1, a2)) }
fn f244() where antihebb_core::rules::Sanger: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
use antihebb_core::Principal as _;
fn f246(value: &antihebb_core::Principal) { match value { antihebb_core::Principal { mean: the_mean, variances: the_variances, axes: the_axes, .. } => { let _: &antihebb_core::ndarray::Array1<f64> = the_mean; let _: &antihebb_core::ndarray::Array1<f64> = the_variances; let _: &antihebb_core::ndarray::Array2<f64> = the_axes; } } }
fn f247(a0: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_core::Result<antihebb_core::Principal>>(<antihebb_core::Principal>::of(a0)) }
fn f248() where antihebb_core::Principal: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_core::Error as _;
fn f250(value: &antihebb_core::Error) { match value { antihebb_core::Error::OutOfRange { value: the_value, expected: the_expected } => { let _: &f64 = the_value; let _: &&'static str = the_expected; } antihebb_core::Error::Size { what: the_what, expected: the_expected, found: the_found } => { let _: &&'static str = the_what; let _: &usize = the_expected; let _: &usize = the_found; } antihebb_core::Error::Empty {  } => { } antihebb_core::Error::NotFinite { row: the_row, column: the_column, value: the_value } => { let _: &usize = the_row; let _: &usize = the_column; let _: &f32 = the_value; } antihebb_core::Error::Negative { row: the_row, column: the_column, value: the_value } => { let _: &usize = the_row; let _: &usize = the_column; let _: &f32 = the_value; } antihebb_core::Error::Degenerate { 0: the_0 } => { let _: &&'static str = the_0; } antihebb_core::Error::Diverged { sample: the_sample, parameter: the_parameter } => { let _: &u64 = the_sample; let _: &&'static str = the_parameter; } antihebb_core::Error::TooLarge { rows: the_rows, columns: the_columns } => { let _: &usize = the_rows; let _: &usize = the_columns; } antihebb_core::Error::State { name: the_name, problem: the_problem } => { let _: &std::string::String = the_name; let _: &std::string::String = the_problem; } antihebb_core::Error::File { 0: the_0 } => { let _: &std::string::String = the_0; } antihebb_core::Error::Stopped {  } => { } antihebb_core::Error::Other { 0: the_0 } => { let _: &std::string::String = the_0; } _  => { } } }
fn f251() where antihebb_core::Error: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::error::Error + std::fmt::Display {}
use antihebb_core::Result as _;
fn f253<T, E>(value: Box<antihebb_core::Result<T, E>>) -> Box<std::result::Result<T, E>> { value }
use antihebb_core::Convergence as _;
fn f255(value: &antihebb_core::Convergence) { match value { antihebb_core::Convergence { runs: the_runs, unconverged: the_unconverged, .. } => { let _: &u64 = the_runs; let _: &u64 = the_unconverged; } } }
fn f256(a0: bool) { forget::<antihebb_core::Convergence>(<antihebb_core::Convergence>::of_one(a0)) }
fn f257() where antihebb_core::Convergence: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned + std::ops::AddAssign + std::iter::Sum {}
use antihebb_core::Encoded as _;
fn f259(value: &antihebb_core::Encoded) { match value { antihebb_core::Encoded { codes: the_codes, convergence: the_convergence, .. } => { let _: &antihebb_core::ndarray::Array2<f32> = the_codes; let _: &antihebb_core::Convergence = the_convergence; } } }
fn f260(a0: antihebb_core::ndarray::Array2<f32>, a1: antihebb_core::Convergence) { forget::<antihebb_core::Encoded>(<antihebb_core::Encoded>::new(a0, a1)) }
fn f261() where antihebb_core::Encoded: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_core::Fitted as _;
fn f263<M: >(value: &antihebb_core::Fitted<M>) { match value { antihebb_core::Fitted { model: the_model, convergence: the_convergence, .. } => { let _: &M = the_model; let _: &antihebb_core::Convergence = the_convergence; } } }
fn f264<M: >(a0: M, a1: antihebb_core::Convergence) { forget::<antihebb_core::Fitted<M>>(<antihebb_core::Fitted<M>>::new(a0, a1)) }
use antihebb_core::GoOn as _;
fn f266<'a>(value: Box<antihebb_core::GoOn<'a>>) -> Box<(dyn std::ops::Fn(f64) -> bool + std::marker::Sync + 'a)> { value }
use antihebb_core::Learner as _;
fn f268<This: antihebb_core::Learner>(a0: &This, a1: antihebb_core::ndarray::ArrayView2<'_, f32>, a2: &antihebb_core::Training) { forget::<antihebb_core::Result<antihebb_core::Fitted<<This as antihebb_core::Learner>::Model>>>(<This as antihebb_core::Learner>::fit(a0, a1, a2)) }
fn f269<This: antihebb_core::Learner>(a0: &This, a1: antihebb_core::ndarray::ArrayView2<'_, f32>, a2: &antihebb_core::Training, a3: &antihebb_core::GoOn<'_>) { forget::<antihebb_core::Result<antihebb_core::Fitted<<This as antihebb_core::Learner>::Model>>>(<This as antihebb_core::Learner>::fit_with(a0, a1, a2, a3)) }
fn f270<This: antihebb_core::Learner>(a0: &This, a1: &antihebb_core::State) { forget::<antihebb_core::Result<<This as antihebb_core::Learner>::Model>>(<This as antihebb_core::Learner>::restore(a0, a1)) }
fn f271<This: antihebb_core::Learner>(a0: &This, a1: usize, a2: usize, a3: usize) { forget::<std::option::Option<f64>>(<This as antihebb_core::Learner>::memory(a0, a1, a2, a3)) }
struct OwnLearner;
impl antihebb_core::Learner for OwnLearner { type Model = OwnModel; fn fit(self: &Self, _: antihebb_core::ndarray::ArrayView2<'_, f32>, _: &antihebb_core::Training) -> antihebb_core::Result<antihebb_core::Fitted<<Self as antihebb_core::Learner>::Model>> { loop {} } fn restore(self: &Self, _: &antihebb_core::State) -> antihebb_core::Result<<Self as antihebb_core::Learner>::Model> { loop {} } }
use antihebb_core::Model as _;
fn f275<This: antihebb_core::Model>(a0: &This) { forget::<usize>(<This as antihebb_core::Model>::inputs(a0)) }
fn f276<This: antihebb_core::Model>(a0: &This) { forget::<usize>(<This as antihebb_core::Model>::units(a0)) }
fn f277<This: antihebb_core::Model>(a0: &This) { forget::<antihebb_core::ndarray::Array2<f32>>(<This as antihebb_core::Model>::fields(a0)) }
fn f278<This: antihebb_core::Model>(a0: &This, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_core::Result<antihebb_core::Encoded>>(<This as antihebb_core::Model>::encode(a0, a1)) }
fn f279<This: antihebb_core::Model>(a0: &This, a1: antihebb_core::ndarray::ArrayView2<'_, f32>, a2: &antihebb_core::GoOn<'_>) { forget::<antihebb_core::Result<antihebb_core::Encoded>>(<This as antihebb_core::Model>::encode_with(a0, a1, a2)) }
fn f280<This: antihebb_core::Model>(a0: &This) { forget::<antihebb_core::State>(<This as antihebb_core::Model>::state(a0)) }
fn f281(_: &dyn antihebb_core::Model) {}
struct OwnModel;
impl antihebb_core::Model for OwnModel { fn inputs(self: &Self) -> usize { loop {} } fn units(self: &Self) -> usize { loop {} } fn fields(self: &Self) -> antihebb_core::ndarray::Array2<f32> { loop {} } fn encode(self: &Self, _: antihebb_core::ndarray::ArrayView2<'_, f32>) -> antihebb_core::Result<antihebb_core::Encoded> { loop {} } fn state(self: &Self) -> antihebb_core::State { loop {} } }
use antihebb_core::Online as _;
fn f285<This: antihebb_core::Online>(a0: &mut This, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_core::Result<antihebb_core::Convergence>>(<This as antihebb_core::Online>::learn(a0, a1)) }
fn f286<This: antihebb_core::Online>(a0: &This) { forget::<u64>(<This as antihebb_core::Online>::samples_seen(a0)) }
fn f287(_: &dyn antihebb_core::Online) {}
struct OwnOnline;
impl antihebb_core::Model for OwnOnline { fn inputs(self: &Self) -> usize { loop {} } fn units(self: &Self) -> usize { loop {} } fn fields(self: &Self) -> antihebb_core::ndarray::Array2<f32> { loop {} } fn encode(self: &Self, _: antihebb_core::ndarray::ArrayView2<'_, f32>) -> antihebb_core::Result<antihebb_core::Encoded> { loop {} } fn state(self: &Self) -> antihebb_core::State { loop {} } }
impl antihebb_core::Online for OwnOnline { fn learn(self: &mut Self, _: antihebb_core::ndarray::ArrayView2<'_, f32>) -> antihebb_core::Result<antihebb_core::Convergence> { loop {} } fn samples_seen(self: &Self) -> u64 { loop {} } }
use antihebb_core::ModelFile as _;
fn f292(value: &antihebb_core::ModelFile) { match value { antihebb_core::ModelFile { model: the_model, params: the_params, state: the_state, seed: the_seed, preprocessing: the_preprocessing, training: the_training, .. } => { let _: &std::string::String = the_model; let _: &serde_json::Value = the_params; let _: &antihebb_core::State = the_state; let _: &antihebb_core::Seed = the_seed; let _: &serde_json::Value = the_preprocessing; let _: &serde_json::Value = the_training; } } }
fn f293() { let _: u64 = <antihebb_core::ModelFile>::FORMAT; }
fn f294(a0: &str, a1: &impl serde::Serialize, a2: antihebb_core::State, a3: antihebb_core::Seed) { forget::<antihebb_core::Result<antihebb_core::ModelFile>>(<antihebb_core::ModelFile>::new(a0, a1, a2, a3)) }
fn f295<L: antihebb_core::Learner + serde::de::DeserializeOwned>(a0: &antihebb_core::ModelFile) { forget::<antihebb_core::Result<<L as antihebb_core::Learner>::Model>>(<antihebb_core::ModelFile>::restore::<L>(a0)) }
fn f296(a0: &antihebb_core::ModelFile) { forget::<antihebb_core::Result<antihebb_core::models::AnyParams>>(<antihebb_core::ModelFile>::shipped_params(a0)) }
fn f297(a0: &[u8]) { forget::<bool>(<antihebb_core::ModelFile>::recognises(a0)) }
fn f298(a0: &antihebb_core::ModelFile) { forget::<antihebb_core::Result<std::vec::Vec<u8>>>(<antihebb_core::ModelFile>::to_bytes(a0)) }
fn f299(a0: &[u8]) { forget::<antihebb_core::Result<antihebb_core::ModelFile>>(<antihebb_core::ModelFile>::from_bytes(a0)) }
fn f300() where antihebb_core::ModelFile: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_core::ndarray as _;
use antihebb_core::Network as _;
fn f303<This: antihebb_core::Network>() { let _: &'static str = <This as antihebb_core::Network>::STABILITY; }
fn f304<This: antihebb_core::Network>() { let _: bool = <This as antihebb_core::Network>::NON_NEGATIVE; }
fn f305<This: antihebb_core::Network>(a0: &This) { forget::<antihebb_core::ndarray::ArrayView2<'_, f32>>(<This as antihebb_core::Network>::forward(a0)) }
fn f306<This: antihebb_core::Network>(a0: &This) { forget::<u64>(<This as antihebb_core::Network>::age(a0)) }
fn f307<This: antihebb_core::Network>(a0: &This) { forget::<<This as antihebb_core::Network>::Scratch>(<This as antihebb_core::Network>::scratch(a0)) }
fn f308<This: antihebb_core::Network>(a0: &This, a1: &[f32], a2: &mut [f32], a3: &mut <This as antihebb_core::Network>::Scratch) { forget::<antihebb_core::Result<antihebb_core::integrate::Outcome>>(<This as antihebb_core::Network>::respond(a0, a1, a2, a3)) }
fn f309<This: antihebb_core::Network>(a0: &mut This, a1: &[f32], a2: &[f32], a3: &mut <This as antihebb_core::Network>::Scratch) { forget::<antihebb_core::Result<()>>(<This as antihebb_core::Network>::adapt(a0, a1, a2, a3)) }
fn f310<This: antihebb_core::Network>(a0: &This) { forget::<antihebb_core::State>(<This as antihebb_core::Network>::save(a0)) }
fn f311<This: antihebb_core::Network>(a0: &mut This, a1: &antihebb_core::State) { forget::<antihebb_core::Result<()>>(<This as antihebb_core::Network>::load(a0, a1)) }
struct OwnNetwork;
impl antihebb_core::Network for OwnNetwork { type Scratch = (); fn forward(self: &Self) -> antihebb_core::ndarray::ArrayView2<'_, f32> { loop {} } fn age(self: &Self) -> u64 { loop {} } fn scratch(self: &Self) -> <Self as antihebb_core::Network>::Scratch { loop {} } fn respond(self: &Self, _: &[f32], _: &mut [f32], _: &mut <Self as antihebb_core::Network>::Scratch) -> antihebb_core::Result<antihebb_core::integrate::Outcome> { loop {} } fn adapt(self: &mut Self, _: &[f32], _: &[f32], _: &mut <Self as antihebb_core::Network>::Scratch) -> antihebb_core::Result<()> { loop {} } fn save(self: &Self) -> antihebb_core::State { loop {} } fn load(self: &mut Self, _: &antihebb_core::State) -> antihebb_core::Result<()> { loop {} } }
use antihebb_core::NetworkParams as _;
fn f315<This: antihebb_core::NetworkParams>(a0: &This, a1: usize, a2: antihebb_core::Seed) { forget::<antihebb_core::Result<<This as antihebb_core::NetworkParams>::Network>>(<This as antihebb_core::NetworkParams>::build(a0, a1, a2)) }
struct OwnNetworkParams;
impl antihebb_core::NetworkParams for OwnNetworkParams { type Network = OwnNetwork; fn build(self: &Self, _: usize, _: antihebb_core::Seed) -> antihebb_core::Result<<Self as antihebb_core::NetworkParams>::Network> { loop {} } }
use antihebb_core::Count as _;
fn f319(value: &antihebb_core::Count) { match value { antihebb_core::Count { .. } => { } } }
const fn f320(a0: usize) { forget::<antihebb_core::Result<antihebb_core::Count>>(<antihebb_core::Count>::new(a0)) }
const fn f321(a0: antihebb_core::Count) { forget::<usize>(<antihebb_core::Count>::get(a0)) }
fn f322() where antihebb_core::Count: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::PartialOrd + serde::Serialize + serde::de::DeserializeOwned + std::convert::TryFrom<usize> {}
use antihebb_core::Positive as _;
fn f324(value: &antihebb_core::Positive) { match value { antihebb_core::Positive { .. } => { } } }
const fn f325(a0: f32) { forget::<antihebb_core::Result<antihebb_core::Positive>>(<antihebb_core::Positive>::new(a0)) }
const fn f326(a0: antihebb_core::Positive) { forget::<f32>(<antihebb_core::Positive>::get(a0)) }
fn f327() where antihebb_core::Positive: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::PartialOrd + serde::Serialize + serde::de::DeserializeOwned + std::convert::TryFrom<f32> {}
use antihebb_core::Probability as _;
fn f329(value: &antihebb_core::Probability) { match value { antihebb_core::Probability { .. } => { } } }
const fn f330(a0: f32) { forget::<antihebb_core::Result<antihebb_core::Probability>>(<antihebb_core::Probability>::new(a0)) }
const fn f331(a0: antihebb_core::Probability) { forget::<f32>(<antihebb_core::Probability>::get(a0)) }
fn f332() where antihebb_core::Probability: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::PartialOrd + serde::Serialize + serde::de::DeserializeOwned + std::convert::TryFrom<f32> {}
use antihebb_core::Rate as _;
fn f334(value: &antihebb_core::Rate) { match value { antihebb_core::Rate { .. } => { } } }
const fn f335(a0: f32) { forget::<antihebb_core::Result<antihebb_core::Rate>>(<antihebb_core::Rate>::new(a0)) }
const fn f336(a0: antihebb_core::Rate) { forget::<f32>(<antihebb_core::Rate>::get(a0)) }
fn f337() where antihebb_core::Rate: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::PartialOrd + serde::Serialize + serde::de::DeserializeOwned + std::convert::TryFrom<f32> + std::convert::From<antihebb_core::Probability> {}
use antihebb_core::Seed as _;
fn f339(value: &antihebb_core::Seed) { match value { antihebb_core::Seed { .. } => { } } }
const fn f340(a0: u64) { forget::<antihebb_core::Seed>(<antihebb_core::Seed>::new(a0)) }
const fn f341(a0: antihebb_core::Seed) { forget::<u64>(<antihebb_core::Seed>::get(a0)) }
fn f342(a0: antihebb_core::Seed, a1: &str) { forget::<antihebb_core::Stream>(<antihebb_core::Seed>::stream(a0, a1)) }
fn f343(a0: antihebb_core::Seed, a1: &str, a2: u64) { forget::<antihebb_core::Seed>(<antihebb_core::Seed>::child(a0, a1, a2)) }
fn f344() where antihebb_core::Seed: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_core::Stream as _;
fn f346(value: Box<antihebb_core::Stream>) -> Box<rand_chacha::ChaCha8Rng> { value }
use antihebb_core::State as _;
fn f348(value: &antihebb_core::State) { match value { antihebb_core::State { .. } => { } } }
fn f349(a0: usize, a1: u64) { forget::<antihebb_core::State>(<antihebb_core::State>::new(a0, a1)) }
fn f350<'a, D: antihebb_core::ndarray::Dimension>(a0: antihebb_core::State, a1: &str, a2: impl std::convert::Into<antihebb_core::ndarray::ArrayView<'a, f32, D>>) { forget::<antihebb_core::State>(<antihebb_core::State>::with::<D>(a0, a1, a2)) }
fn f351(a0: &antihebb_core::State) { forget::<usize>(<antihebb_core::State>::inputs(a0)) }
fn f352(a0: &antihebb_core::State) { forget::<u64>(<antihebb_core::State>::samples_seen(a0)) }
fn f353(a0: &antihebb_core::State) { forget::<Option<(&str,antihebb_core::ndarray::ArrayViewD<'_, f32>,)>>(<antihebb_core::State>::arrays(a0).next()) }
fn f354(a0: &antihebb_core::State, a1: &str, a2: &[usize]) { forget::<antihebb_core::Result<antihebb_core::ndarray::ArrayViewD<'_, f32>>>(<antihebb_core::State>::array(a0, a1, a2)) }
fn f355(a0: &antihebb_core::State, a1: &str, a2: &mut antihebb_core::Weights) { forget::<antihebb_core::Result<()>>(<antihebb_core::State>::read_weights(a0, a1, a2)) }
fn f356(a0: &antihebb_core::State, a1: &str, a2: &mut [f32]) { forget::<antihebb_core::Result<()>>(<antihebb_core::State>::read_vector(a0, a1, a2)) }
fn f357() where antihebb_core::State: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_core::Training as _;
fn f359(value: &antihebb_core::Training) { match value { antihebb_core::Training { samples: the_samples, seed: the_seed, .. } => { let _: &u64 = the_samples; let _: &antihebb_core::Seed = the_seed; } } }
fn f360(a0: u64, a1: antihebb_core::Seed) { forget::<antihebb_core::Training>(<antihebb_core::Training>::new(a0, a1)) }
fn f361() where antihebb_core::Training: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_core::train as _;
fn f363<M: antihebb_core::Online + ?std::marker::Sized>(a0: &mut M, a1: antihebb_core::ndarray::ArrayView2<'_, f32>, a2: &antihebb_core::Training) { forget::<antihebb_core::Result<antihebb_core::Convergence>>(antihebb_core::train::<M>(a0, a1, a2)) }
use antihebb_core::Weights as _;
fn f365(value: &antihebb_core::Weights) { match value { antihebb_core::Weights { .. } => { } } }
fn f366(a0: usize, a1: usize) { forget::<antihebb_core::Result<antihebb_core::Weights>>(<antihebb_core::Weights>::zeros(a0, a1)) }
fn f367(a0: usize, a1: usize, a2: f32, a3: f32, a4: &mut impl rand::Rng) { forget::<antihebb_core::Result<antihebb_core::Weights>>(<antihebb_core::Weights>::uniform(a0, a1, a2, a3, a4)) }
fn f368(a0: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_core::Result<antihebb_core::Weights>>(<antihebb_core::Weights>::from_view(a0)) }
fn f369(a0: &antihebb_core::Weights) { forget::<usize>(<antihebb_core::Weights>::nrows(a0)) }
fn f370(a0: &antihebb_core::Weights) { forget::<usize>(<antihebb_core::Weights>::ncols(a0)) }
fn f371(a0: &antihebb_core::Weights) { forget::<antihebb_core::ndarray::ArrayView2<'_, f32>>(<antihebb_core::Weights>::view(a0)) }
fn f372(a0: &antihebb_core::Weights) { forget::<Option<&[f32]>>(<antihebb_core::Weights>::rows(a0).next()) }
fn f373(a0: &mut antihebb_core::Weights) { forget::<Option<&mut [f32]>>(<antihebb_core::Weights>::rows_mut(a0).next()) }
fn f374(a0: &mut antihebb_core::Weights) { forget::<()>(<antihebb_core::Weights>::normalise_rows(a0)) }
fn f375() where antihebb_core::Weights: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_data::datasets as _;
use antihebb_data::datasets::Dataset as _;
fn f378(value: &antihebb_data::datasets::Dataset) { match value { antihebb_data::datasets::Dataset::Mnist {  } => { } antihebb_data::datasets::Dataset::FashionMnist {  } => { } _  => { } } }
fn f379(a0: antihebb_data::datasets::Dataset) { forget::<&'static str>(<antihebb_data::datasets::Dataset>::name(a0)) }
fn f380(a0: antihebb_data::datasets::Dataset) { forget::<std::string::String>(<antihebb_data::datasets::Dataset>::advice(a0)) }
fn f381() where antihebb_data::datasets::Dataset: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
use antihebb_data::datasets::Event as _;
fn f383(value: &antihebb_data::datasets::Event) { match value { antihebb_data::datasets::Event::Notice { 0: the_0 } => { let _: &std::string::String = the_0; } antihebb_data::datasets::Event::Warning { 0: the_0 } => { let _: &std::string::String = the_0; } antihebb_data::datasets::Event::Download { url: the_url, received: the_received, total: the_total } => { let _: &std::string::String = the_url; let _: &u64 = the_received; let _: &std::option::Option<u64> = the_total; } _  => { } } }
fn f384() where antihebb_data::datasets::Event: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
use antihebb_data::datasets::Sources as _;
fn f386(value: &antihebb_data::datasets::Sources) { match value { antihebb_data::datasets::Sources { data_dir: the_data_dir, cache_dir: the_cache_dir, system_dir: the_system_dir, mirrors: the_mirrors, npm: the_npm, offline: the_offline, patience: the_patience, .. } => { let _: &std::option::Option<std::path::PathBuf> = the_data_dir; let _: &std::option::Option<std::path::PathBuf> = the_cache_dir; let _: &std::option::Option<std::path::PathBuf> = the_system_dir; let _: &std::option::Option<std::vec::Vec<std::string::String>> = the_mirrors; let _: &std::option::Option<std::path::PathBuf> = the_npm; let _: &bool = the_offline; let _: &std::time::Duration = the_patience; } } }
fn f387() { forget::<antihebb_data::datasets::Sources>(<antihebb_data::datasets::Sources>::none()) }
fn f388() { forget::<antihebb_data::datasets::Sources>(<antihebb_data::datasets::Sources>::from_env()) }
fn f389() where antihebb_data::datasets::Sources: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_data::datasets::SIDE as _;
fn f391() { let _: usize = antihebb_data::datasets::SIDE; }
use antihebb_data::datasets::Labelled as _;
fn f393(value: &antihebb_data::datasets::Labelled) { match value { antihebb_data::datasets::Labelled { images: the_images, labels: the_labels, .. } => { let _: &antihebb_core::ndarray::Array2<u8> = the_images; let _: &std::vec::Vec<usize> = the_labels; } } }
fn f394(a0: &antihebb_data::datasets::Labelled) { forget::<antihebb_core::ndarray::Array2<f32>>(<antihebb_data::datasets::Labelled>::pixels(a0)) }
fn f395() where antihebb_data::datasets::Labelled: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_data::datasets::Split as _;
fn f397(value: &antihebb_data::datasets::Split) { match value { antihebb_data::datasets::Split { dataset: the_dataset, is_excerpt: the_is_excerpt, train: the_train, test: the_test, hashes: the_hashes, .. } => { let _: &antihebb_data::datasets::Dataset = the_dataset; let _: &bool = the_is_excerpt; let _: &antihebb_data::datasets::Labelled = the_train; let _: &antihebb_data::datasets::Labelled = the_test; let _: &std::vec::Vec<(std::string::String,std::string::String,)> = the_hashes; } } }
fn f398() where antihebb_data::datasets::Split: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_data::datasets::load as _;
fn f400(a0: antihebb_data::datasets::Dataset, a1: &antihebb_data::datasets::Sources, a2: &mut (dyn std::ops::FnMut(antihebb_data::datasets::Event))) { forget::<antihebb_data::Result<antihebb_data::datasets::Split>>(antihebb_data::datasets::load(a0, a1, a2)) }
use antihebb_data::datasets::mnist_excerpt as _;
fn f402() { forget::<antihebb_data::datasets::Split>(antihebb_data::datasets::mnist_excerpt()) }
use antihebb_data::datasets::sha256 as _;
fn f404(a0: &[u8]) { forget::<std::string::String>(antihebb_data::datasets::sha256(a0)) }
use antihebb_data::files as _;
use antihebb_data::files::Array as _;
fn f407(value: &antihebb_data::files::Array) { match value { antihebb_data::files::Array { values: the_values, names: the_names, notes: the_notes, .. } => { let _: &antihebb_data::files::Values = the_values; let _: &std::vec::Vec<std::string::String> = the_names; let _: &std::vec::Vec<std::string::String> = the_notes; } } }
fn f408(a0: antihebb_data::files::Array, a1: &std::path::Path, a2: &antihebb_data::files::ReadOptions) { forget::<antihebb_data::Result<antihebb_data::files::Matrix>>(<antihebb_data::files::Array>::into_matrix(a0, a1, a2)) }
fn f409() where antihebb_data::files::Array: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::convert::From<antihebb_data::files::Values> {}
use antihebb_data::files::Entry as _;
fn f411(value: &antihebb_data::files::Entry) { match value { antihebb_data::files::Entry { name: the_name, shape: the_shape, kind: the_kind, problem: the_problem, .. } => { let _: &std::string::String = the_name; let _: &std::option::Option<std::vec::Vec<usize>> = the_shape; let _: &std::string::String = the_kind; let _: &std::option::Option<std::string::String> = the_problem; } } }
fn f412(a0: &antihebb_data::files::Entry) { forget::<bool>(<antihebb_data::files::Entry>::is_numeric(a0)) }
fn f413() where antihebb_data::files::Entry: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + std::fmt::Display {}
use antihebb_data::files::Values as _;
fn f415<D: antihebb_core::ndarray::Dimension>(value: &antihebb_data::files::Values<D>) { match value { antihebb_data::files::Values::F32 { 0: the_0 } => { let _: &antihebb_core::ndarray::Array<f32, D> = the_0; } antihebb_data::files::Values::F64 { 0: the_0 } => { let _: &antihebb_core::ndarray::Array<f64, D> = the_0; } } }
fn f416<D: antihebb_core::ndarray::Dimension>(a0: &antihebb_data::files::Values<D>) { forget::<&[usize]>(<antihebb_data::files::Values<D>>::shape(a0)) }
fn f417<D: antihebb_core::ndarray::Dimension>(a0: antihebb_data::files::Values<D>) { forget::<antihebb_core::ndarray::Array<f32, D>>(<antihebb_data::files::Values<D>>::into_f32(a0)) }
fn f418<D: antihebb_core::ndarray::Dimension>(a0: antihebb_data::files::Values<D>) { forget::<antihebb_core::ndarray::Array<f64, D>>(<antihebb_data::files::Values<D>>::into_f64(a0)) }
use antihebb_data::files::read_labels as _;
fn f420(a0: &std::path::Path, a1: usize, a2: &antihebb_data::files::ReadOptions) { forget::<antihebb_data::Result<(std::vec::Vec<std::string::String>,std::vec::Vec<std::string::String>,)>>(antihebb_data::files::read_labels(a0, a1, a2)) }
use antihebb_data::files::Matrix as _;
fn f422(value: &antihebb_data::files::Matrix) { match value { antihebb_data::files::Matrix { values: the_values, sample_shape: the_sample_shape, names: the_names, dropped: the_dropped, notes: the_notes, .. } => { let _: &antihebb_data::files::Values<antihebb_core::ndarray::Ix2> = the_values; let _: &std::vec::Vec<usize> = the_sample_shape; let _: &std::vec::Vec<std::string::String> = the_names; let _: &std::vec::Vec<usize> = the_dropped; let _: &std::vec::Vec<std::string::String> = the_notes; } } }
fn f423(a0: &antihebb_data::files::Matrix) { forget::<(usize,usize,)>(<antihebb_data::files::Matrix>::dim(a0)) }
fn f424() where antihebb_data::files::Matrix: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_data::files::read_matrix as _;
fn f426(a0: &std::path::Path, a1: &antihebb_data::files::ReadOptions) { forget::<antihebb_data::Result<antihebb_data::files::Matrix>>(antihebb_data::files::read_matrix(a0, a1)) }
use antihebb_data::files::Decimal as _;
fn f428(value: &antihebb_data::files::Decimal) { match value { antihebb_data::files::Decimal::Point {  } => { } antihebb_data::files::Decimal::Comma {  } => { } } }
fn f429() where antihebb_data::files::Decimal: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
use antihebb_data::files::ReadOptions as _;
fn f431(value: &antihebb_data::files::ReadOptions) { match value { antihebb_data::files::ReadOptions { var: the_var, transpose: the_transpose, drop_invalid: the_drop_invalid, max_size: the_max_size, header: the_header, index: the_index, delimiter: the_delimiter, decimal: the_decimal, encoding: the_encoding, skip_lines: the_skip_lines, columns: the_columns, skip_columns: the_skip_columns, .. } => { let _: &std::option::Option<std::string::String> = the_var; let _: &bool = the_transpose; let _: &bool = the_drop_invalid; let _: &u64 = the_max_size; let _: &std::option::Option<bool> = the_header; let _: &std::option::Option<bool> = the_index; let _: &std::option::Option<u8> = the_delimiter; let _: &std::option::Option<antihebb_data::files::Decimal> = the_decimal; let _: &std::option::Option<std::string::String> = the_encoding; let _: &usize = the_skip_lines; let _: &std::vec::Vec<std::string::String> = the_columns; let _: &std::vec::Vec<std::string::String> = the_skip_columns; } } }
fn f432() where antihebb_data::files::ReadOptions: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::default::Default {}
use antihebb_data::files::read_pictures as _;
fn f434(a0: &std::path::Path, a1: &antihebb_data::files::ReadOptions) { forget::<antihebb_data::Result<(std::vec::Vec<antihebb_core::ndarray::Array2<f32>>,std::vec::Vec<std::string::String>,)>>(antihebb_data::files::read_pictures(a0, a1)) }
use antihebb_data::files::Listing as _;
fn f436(value: &antihebb_data::files::Listing) { match value { antihebb_data::files::Listing { format: the_format, entries: the_entries, array: the_array, .. } => { let _: &&'static str = the_format; let _: &std::vec::Vec<antihebb_data::files::Entry> = the_entries; let _: &std::option::Option<antihebb_data::files::Array> = the_array; } } }
fn f437() where antihebb_data::files::Listing: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_data::files::inspect as _;
fn f439(a0: &std::path::Path, a1: &antihebb_data::files::ReadOptions) { forget::<antihebb_data::Result<antihebb_data::files::Listing>>(antihebb_data::files::inspect(a0, a1)) }
use antihebb_data::files::read_array as _;
fn f441(a0: &std::path::Path, a1: &antihebb_data::files::ReadOptions) { forget::<antihebb_data::Result<antihebb_data::files::Array>>(antihebb_data::files::read_array(a0, a1)) }
use antihebb_data::npy as _;
use antihebb_data::npy::write as _;
fn f444(a0: &std::path::Path, a1: antihebb_core::ndarray::ArrayViewD<'_, f32>) { forget::<antihebb_data::Result<()>>(antihebb_data::npy::write(a0, a1)) }
use antihebb_data::npy::write_f64 as _;
fn f446(a0: &std::path::Path, a1: antihebb_core::ndarray::ArrayViewD<'_, f64>) { forget::<antihebb_data::Result<()>>(antihebb_data::npy::write_f64(a0, a1)) }
use antihebb_data::npy::write_labels as _;
fn f448(a0: &std::path::Path, a1: &[usize]) { forget::<antihebb_data::Result<()>>(antihebb_data::npy::write_labels(a0, a1)) }
use antihebb_data::preprocess as _;
use antihebb_data::preprocess::Preprocessing as _;
fn f451(value: &antihebb_data::preprocess::Preprocessing) { match value { antihebb_data::preprocess::Preprocessing { shape: the_shape, patches: the_patches, resize: the_resize, whitening: the_whitening, gain: the_gain, on_off: the_on_off, .. } => { let _: &std::option::Option<(usize,usize,)> = the_shape; let _: &bool = the_patches; let _: &std::option::Option<f64> = the_resize; let _: &std::option::Option<f64> = the_whitening; let _: &f32 = the_gain; let _: &bool = the_on_off; } } }
fn f452<'a>(a0: &antihebb_data::preprocess::Preprocessing, a1: impl std::convert::Into<antihebb_core::ndarray::CowArray<'a, f32, antihebb_core::ndarray::Ix2>>) { forget::<antihebb_data::Result<antihebb_core::ndarray::CowArray<'a, f32, antihebb_core::ndarray::Ix2>>>(<antihebb_data::preprocess::Preprocessing>::apply(a0, a1)) }
fn f453(a0: &antihebb_data::preprocess::Preprocessing) { forget::<antihebb_data::preprocess::Preprocessing>(<antihebb_data::preprocess::Preprocessing>::without_steps(a0)) }
fn f454(a0: &antihebb_data::preprocess::Preprocessing, a1: std::vec::Vec<antihebb_core::ndarray::Array2<f32>>, a2: usize, a3: &mut impl rand::Rng) { forget::<antihebb_data::Result<antihebb_core::ndarray::Array2<f32>>>(<antihebb_data::preprocess::Preprocessing>::random_patches(a0, a1, a2, a3)) }
fn f455(a0: &antihebb_data::preprocess::Preprocessing, a1: std::vec::Vec<antihebb_core::ndarray::Array2<f32>>) { forget::<antihebb_data::Result<antihebb_core::ndarray::Array2<f32>>>(<antihebb_data::preprocess::Preprocessing>::tiles(a0, a1)) }
fn f456(a0: &antihebb_data::preprocess::Preprocessing) { forget::<std::option::Option<(usize,usize,)>>(<antihebb_data::preprocess::Preprocessing>::field_shape(a0)) }
fn f457(a0: &antihebb_data::preprocess::Preprocessing, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_data::Result<antihebb_core::ndarray::Array2<f32>>>(<antihebb_data::preprocess::Preprocessing>::signed(a0, a1)) }
fn f458() where antihebb_data::preprocess::Preprocessing: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default {}
use antihebb_data::preprocess::Resize as _;
fn f460(value: &antihebb_data::preprocess::Resize) { match value { antihebb_data::preprocess::Resize { .. } => { } } }
fn f461(a0: (usize,usize,), a1: f64) { forget::<antihebb_data::Result<antihebb_data::preprocess::Resize>>(<antihebb_data::preprocess::Resize>::new(a0, a1)) }
fn f462(a0: &antihebb_data::preprocess::Resize) { forget::<(usize,usize,)>(<antihebb_data::preprocess::Resize>::output_shape(a0)) }
fn f463(a0: &antihebb_data::preprocess::Resize, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_data::Result<antihebb_core::ndarray::Array2<f32>>>(<antihebb_data::preprocess::Resize>::apply(a0, a1)) }
fn f464() where antihebb_data::preprocess::Resize: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_data::preprocess::Whitening as _;
fn f466(value: &antihebb_data::preprocess::Whitening) { match value { antihebb_data::preprocess::Whitening { .. } => { } } }
fn f467(a0: (usize,usize,), a1: f64) { forget::<antihebb_data::Result<antihebb_data::preprocess::Whitening>>(<antihebb_data::preprocess::Whitening>::new(a0, a1)) }
fn f468(a0: &antihebb_data::preprocess::Whitening, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_data::Result<antihebb_core::ndarray::Array2<f32>>>(<antihebb_data::preprocess::Whitening>::apply(a0, a1)) }
fn f469() where antihebb_data::preprocess::Whitening: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone {}
use antihebb_data::preprocess::power_spectrum as _;
fn f471(a0: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_data::Result<antihebb_core::ndarray::Array2<f32>>>(antihebb_data::preprocess::power_spectrum(a0)) }
use antihebb_data::preprocess::on_off as _;
fn f473(a0: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_core::ndarray::Array2<f32>>(antihebb_data::preprocess::on_off(a0)) }
use antihebb_data::preprocess::on_minus_off as _;
fn f475(a0: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_data::Result<antihebb_core::ndarray::Array2<f32>>>(antihebb_data::preprocess::on_minus_off(a0)) }
use antihebb_data::preprocess::occlude as _;
fn f477(a0: antihebb_core::ndarray::ArrayViewMut2<'_, f32>, a1: f64, a2: &mut impl rand::Rng) { forget::<antihebb_data::Result<()>>(antihebb_data::preprocess::occlude(a0, a1, a2)) }
use antihebb_data::write_atomically as _;
fn f479(a0: &std::path::Path, a1: impl std::ops::FnOnce(&mut (dyn std::io::Write)) -> std::io::Result<()>) { forget::<antihebb_data::Result<()>>(antihebb_data::write_atomically(a0, a1)) }
use antihebb_data::BarPatterns as _;
fn f481(value: &antihebb_data::BarPatterns) { match value { antihebb_data::BarPatterns { images: the_images, lines: the_lines, .. } => { let _: &antihebb_core::ndarray::Array2<f32> = the_images; let _: &antihebb_core::ndarray::Array2<f32> = the_lines; } } }
fn f482() where antihebb_data::BarPatterns: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_data::Bars as _;
fn f484(value: &antihebb_data::Bars) { match value { antihebb_data::Bars { .. } => { } } }
fn f485(a0: usize, a1: f64) { forget::<antihebb_data::Result<antihebb_data::Bars>>(<antihebb_data::Bars>::new(a0, a1)) }
fn f486(a0: &antihebb_data::Bars) { forget::<usize>(<antihebb_data::Bars>::side(a0)) }
fn f487(a0: &antihebb_data::Bars) { forget::<antihebb_core::ndarray::Array2<f32>>(<antihebb_data::Bars>::components(a0)) }
fn f488(a0: &antihebb_data::Bars, a1: usize, a2: &mut impl rand::Rng) { forget::<antihebb_data::BarPatterns>(<antihebb_data::Bars>::sample(a0, a1, a2)) }
fn f489() where antihebb_data::Bars: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::default::Default {}
use antihebb_data::Circles as _;
fn f491(value: &antihebb_data::Circles) { match value { antihebb_data::Circles { .. } => { } } }
fn f492() { let _: usize = <antihebb_data::Circles>::SIDE; }
fn f493(a0: &antihebb_data::Circles, a1: usize, a2: &mut impl rand::Rng) { forget::<antihebb_core::ndarray::Array2<f32>>(<antihebb_data::Circles>::sample(a0, a1, a2)) }
fn f494() where antihebb_data::Circles: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq {}
use antihebb_data::Error as _;
fn f496(value: &antihebb_data::Error) { match value { antihebb_data::Error::Argument { 0: the_0 } => { let _: &std::string::String = the_0; } antihebb_data::Error::Io { action: the_action, path: the_path, cause: the_cause } => { let _: &&'static str = the_action; let _: &std::path::PathBuf = the_path; let _: &std::io::Error = the_cause; } antihebb_data::Error::File { path: the_path, problem: the_problem } => { let _: &std::path::PathBuf = the_path; let _: &std::string::String = the_problem; } antihebb_data::Error::Unavailable { dataset: the_dataset, missing: the_missing, advice: the_advice } => { let _: &&'static str = the_dataset; let _: &std::string::String = the_missing; let _: &std::string::String = the_advice; } _  => { } } }
fn f497() where antihebb_data::Error: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::error::Error + std::fmt::Display {}
use antihebb_data::Result as _;
fn f499<T, E>(value: Box<antihebb_data::Result<T, E>>) -> Box<std::result::Result<T, E>> { value }
use antihebb_data::Letters as _;
fn f501(value: &antihebb_data::Letters) { match value { antihebb_data::Letters { .. } => { } } }
fn f502() { let _: (usize,usize,) = <antihebb_data::Letters>::SHAPE; }
fn f503() { forget::<antihebb_data::Letters>(<antihebb_data::Letters>::english()) }
fn f504(a0: &antihebb_data::Letters) { forget::<&[char]>(<antihebb_data::Letters>::characters(a0)) }
fn f505(a0: &antihebb_data::Letters) { forget::<std::vec::Vec<f64>>(<antihebb_data::Letters>::probabilities(a0)) }
fn f506(a0: &antihebb_data::Letters) { forget::<antihebb_core::ndarray::ArrayView2<'_, f32>>(<antihebb_data::Letters>::images(a0)) }
fn f507(a0: &antihebb_data::Letters) { forget::<antihebb_core::ndarray::Array2<f32>>(<antihebb_data::Letters>::unit_images(a0)) }
fn f508(a0: &antihebb_data::Letters, a1: usize, a2: &mut impl rand::Rng) { forget::<std::vec::Vec<usize>>(<antihebb_data::Letters>::sample(a0, a1, a2)) }
fn f509() where antihebb_data::Letters: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_data::ndarray as _;
use antihebb_data::Scenes as _;
fn f512(value: &antihebb_data::Scenes) { match value { antihebb_data::Scenes { .. } => { } } }
fn f513() { let _: f64 = <antihebb_data::Scenes>::CUTOFF; }
fn f514() { forget::<antihebb_data::Scenes>(<antihebb_data::Scenes>::shipped()) }
fn f515(a0: std::vec::Vec<antihebb_core::ndarray::Array2<f32>>) { forget::<antihebb_data::Result<antihebb_data::Scenes>>(<antihebb_data::Scenes>::new(a0)) }
fn f516(a0: &antihebb_data::Scenes, a1: std::ops::Range<usize>) { forget::<std::option::Option<antihebb_data::Scenes>>(<antihebb_data::Scenes>::part(a0, a1)) }
fn f517(a0: &antihebb_data::Scenes) { forget::<bool>(<antihebb_data::Scenes>::were_white(a0)) }
fn f518(a0: &antihebb_data::Scenes) { forget::<Option<antihebb_core::ndarray::ArrayView2<'_, f32>>>(<antihebb_data::Scenes>::pictures(a0).next()) }
fn f519(a0: &antihebb_data::Scenes) { forget::<std::string::String>(<antihebb_data::Scenes>::hash(a0)) }
fn f520(a0: &antihebb_data::Scenes, a1: usize, a2: usize, a3: &mut impl rand::Rng) { forget::<antihebb_data::Result<antihebb_core::ndarray::Array2<f32>>>(<antihebb_data::Scenes>::patches(a0, a1, a2, a3)) }
fn f521() where antihebb_data::Scenes: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_data::photos as _;
fn f523() { forget::<std::vec::Vec<(&'static str,antihebb_core::ndarray::Array2<f32>,)>>(antihebb_data::photos()) }
use antihebb_data::with_values as _;
use antihebb_metrics::ConditionalHistogram as _;
fn f526(value: &antihebb_metrics::ConditionalHistogram) { match value { antihebb_metrics::ConditionalHistogram { range: the_range, counts: the_counts, .. } => { let _: &(f64,f64,) = the_range; let _: &antihebb_core::ndarray::Array2<f64> = the_counts; } } }
fn f527(a0: &antihebb_metrics::ConditionalHistogram) { forget::<antihebb_core::ndarray::Array2<f64>>(<antihebb_metrics::ConditionalHistogram>::scaled(a0)) }
fn f528() where antihebb_metrics::ConditionalHistogram: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_metrics::conditional_histogram as _;
fn f530<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: usize) { forget::<antihebb_metrics::Result<antihebb_metrics::ConditionalHistogram>>(antihebb_metrics::conditional_histogram::<T>(a0, a1)) }
use antihebb_metrics::conditional_variance as _;
fn f532<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: usize) { forget::<antihebb_metrics::Result<std::option::Option<f64>>>(antihebb_metrics::conditional_variance::<T>(a0, a1)) }
use antihebb_metrics::Confusion as _;
fn f534(value: &antihebb_metrics::Confusion) { match value { antihebb_metrics::Confusion { accuracy: the_accuracy, classes: the_classes, counts: the_counts, .. } => { let _: &f64 = the_accuracy; let _: &std::vec::Vec<usize> = the_classes; let _: &std::vec::Vec<std::vec::Vec<usize>> = the_counts; } } }
fn f535() where antihebb_metrics::Confusion: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize {}
use antihebb_metrics::confusion as _;
fn f537(a0: &[usize], a1: &[usize]) { forget::<antihebb_metrics::Result<antihebb_metrics::Confusion>>(antihebb_metrics::confusion(a0, a1)) }
use antihebb_metrics::PairCorrelations as _;
fn f539(value: &antihebb_metrics::PairCorrelations) { match value { antihebb_metrics::PairCorrelations { pairs: the_pairs, mean: the_mean, mean_absolute: the_mean_absolute, max_absolute: the_max_absolute, .. } => { let _: &usize = the_pairs; let _: &std::option::Option<f64> = the_mean; let _: &std::option::Option<f64> = the_mean_absolute; let _: &std::option::Option<f64> = the_max_absolute; } } }
fn f540(a0: antihebb_core::ndarray::ArrayView2<'_, std::option::Option<f64>>) { forget::<antihebb_metrics::PairCorrelations>(<antihebb_metrics::PairCorrelations>::of(a0)) }
fn f541() where antihebb_metrics::PairCorrelations: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize {}
use antihebb_metrics::correlation_matrix as _;
fn f543<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_core::ndarray::Array2<std::option::Option<f64>>>>(antihebb_metrics::correlation_matrix::<T>(a0)) }
use antihebb_metrics::mean_absolute_correlation as _;
fn f545<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<std::option::Option<f64>>>(antihebb_metrics::mean_absolute_correlation::<T>(a0)) }
use antihebb_metrics::pearson as _;
fn f547(a0: &[f64], a1: &[f64]) { forget::<antihebb_metrics::Result<std::option::Option<f64>>>(antihebb_metrics::pearson(a0, a1)) }
use antihebb_metrics::spearman as _;
fn f549(a0: &[f64], a1: &[f64]) { forget::<antihebb_metrics::Result<std::option::Option<f64>>>(antihebb_metrics::spearman(a0, a1)) }
use antihebb_metrics::Dispersal as _;
fn f551(value: &antihebb_metrics::Dispersal) { match value { antihebb_metrics::Dispersal { scree: the_scree, variance_distribution: the_variance_distribution, variance_mean: the_variance_mean, .. } => { let _: &std::vec::Vec<f64> = the_scree; let _: &std::option::Option<f64> = the_variance_distribution; let _: &std::option::Option<f64> = the_variance_mean; } } }
fn f552() where antihebb_metrics::Dispersal: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize {}
use antihebb_metrics::TemplateMatch as _;
fn f554(value: &antihebb_metrics::TemplateMatch) { match value { antihebb_metrics::TemplateMatch { cosine: the_cosine, normalised: the_normalised, .. } => { let _: &std::option::Option<f64> = the_cosine; let _: &std::option::Option<f64> = the_normalised; } } }
fn f555() where antihebb_metrics::TemplateMatch: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize {}
use antihebb_metrics::cloud_distance as _;
fn f557<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<f64>>(antihebb_metrics::cloud_distance::<T>(a0, a1)) }
use antihebb_metrics::dispersal as _;
fn f559<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_metrics::Dispersal>>(antihebb_metrics::dispersal::<T>(a0)) }
use antihebb_metrics::reconstruction_error as _;
fn f561<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: antihebb_core::ndarray::ArrayView2<'_, T>, a2: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<std::option::Option<f64>>>(antihebb_metrics::reconstruction_error::<T>(a0, a1, a2)) }
use antihebb_metrics::template_match as _;
fn f563<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_metrics::TemplateMatch>>(antihebb_metrics::template_match::<T>(a0)) }
use antihebb_metrics::Error as _;
fn f565(value: &antihebb_metrics::Error) { match value { antihebb_metrics::Error::NotFinite { row: the_row, column: the_column, value: the_value } => { let _: &usize = the_row; let _: &usize = the_column; let _: &f64 = the_value; } antihebb_metrics::Error::Size { what: the_what, expected: the_expected, found: the_found } => { let _: &&'static str = the_what; let _: &usize = the_expected; let _: &usize = the_found; } antihebb_metrics::Error::TooFew { what: the_what, needed: the_needed, found: the_found } => { let _: &&'static str = the_what; let _: &usize = the_needed; let _: &usize = the_found; } antihebb_metrics::Error::Stopped {  } => { } antihebb_metrics::Error::Invalid { 0: the_0 } => { let _: &std::string::String = the_0; } _  => { } } }
fn f566() where antihebb_metrics::Error: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::error::Error + std::fmt::Display {}
use antihebb_metrics::Result as _;
fn f568<T, E>(value: Box<antihebb_metrics::Result<T, E>>) -> Box<std::result::Result<T, E>> { value }
use antihebb_metrics::Gabor as _;
fn f570(value: &antihebb_metrics::Gabor) { match value { antihebb_metrics::Gabor { x: the_x, y: the_y, sigma_x: the_sigma_x, sigma_y: the_sigma_y, frequency: the_frequency, orientation: the_orientation, phase: the_phase, amplitude: the_amplitude, .. } => { let _: &f64 = the_x; let _: &f64 = the_y; let _: &f64 = the_sigma_x; let _: &f64 = the_sigma_y; let _: &f64 = the_frequency; let _: &f64 = the_orientation; let _: &f64 = the_phase; let _: &f64 = the_amplitude; } } }
fn f571(a0: &antihebb_metrics::Gabor, a1: (usize,usize,)) { forget::<antihebb_core::ndarray::Array2<f64>>(<antihebb_metrics::Gabor>::render(a0, a1)) }
fn f572() where antihebb_metrics::Gabor: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_metrics::GaborFit as _;
fn f574(value: &antihebb_metrics::GaborFit) { match value { antihebb_metrics::GaborFit { gabor: the_gabor, nx: the_nx, ny: the_ny, ssd: the_ssd, explained: the_explained, converged: the_converged, .. } => { let _: &antihebb_metrics::Gabor = the_gabor; let _: &f64 = the_nx; let _: &f64 = the_ny; let _: &f64 = the_ssd; let _: &f64 = the_explained; let _: &bool = the_converged; } } }
fn f575() { let _: f64 = <antihebb_metrics::GaborFit>::GOOD_SSD; }
fn f576() where antihebb_metrics::GaborFit: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_metrics::GaborParams as _;
fn f578(value: &antihebb_metrics::GaborParams) { match value { antihebb_metrics::GaborParams { max_amplitude: the_max_amplitude, .. } => { let _: &f64 = the_max_amplitude; } } }
fn f579<T: antihebb_metrics::Real>(a0: &antihebb_metrics::GaborParams, a1: antihebb_core::ndarray::ArrayView2<'_, T>, a2: (usize,usize,)) { forget::<antihebb_metrics::Result<std::vec::Vec<std::option::Option<antihebb_metrics::GaborFit>>>>(<antihebb_metrics::GaborParams>::fit::<T>(a0, a1, a2)) }
fn f580() where antihebb_metrics::GaborParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + std::default::Default {}
use antihebb_metrics::Disc as _;
fn f582(value: &antihebb_metrics::Disc) { match value { antihebb_metrics::Disc { x: the_x, y: the_y, radius: the_radius, .. } => { let _: &f64 = the_x; let _: &f64 = the_y; let _: &f64 = the_radius; } } }
fn f583() where antihebb_metrics::Disc: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_metrics::Neighbourhood as _;
fn f585(value: &antihebb_metrics::Neighbourhood) { match value { antihebb_metrics::Neighbourhood { weak: the_weak, precision: the_precision, recall: the_recall, quality: the_quality, .. } => { let _: &f64 = the_weak; let _: &std::option::Option<f64> = the_precision; let _: &std::option::Option<f64> = the_recall; let _: &f64 = the_quality; } } }
fn f586() where antihebb_metrics::Neighbourhood: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_metrics::field_geometry as _;
fn f588<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: (usize,usize,)) { forget::<antihebb_metrics::Result<std::vec::Vec<std::option::Option<antihebb_metrics::Disc>>>>(antihebb_metrics::field_geometry::<T>(a0, a1)) }
use antihebb_metrics::field_overlap as _;
fn f590<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_core::ndarray::Array2<f64>>>(antihebb_metrics::field_overlap::<T>(a0)) }
use antihebb_metrics::neighbourhood as _;
fn f592<T: antihebb_metrics::Real>(a0: &[std::option::Option<antihebb_metrics::Disc>], a1: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_metrics::Neighbourhood>>(antihebb_metrics::neighbourhood::<T>(a0, a1)) }
use antihebb_metrics::InformationParams as _;
fn f594(value: &antihebb_metrics::InformationParams) { match value { antihebb_metrics::InformationParams { k: the_k, algorithm: the_algorithm, ranks: the_ranks, shuffle: the_shuffle, .. } => { let _: &usize = the_k; let _: &antihebb_metrics::Kraskov = the_algorithm; let _: &bool = the_ranks; let _: &std::option::Option<u64> = the_shuffle; } } }
fn f595<T: antihebb_metrics::Real>(a0: &antihebb_metrics::InformationParams, a1: antihebb_core::ndarray::ArrayView2<'_, T>, a2: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<f64>>(<antihebb_metrics::InformationParams>::between::<T>(a0, a1, a2)) }
fn f596<T: antihebb_metrics::Real>(a0: &antihebb_metrics::InformationParams, a1: antihebb_core::ndarray::ArrayView2<'_, T>, a2: &[usize]) { forget::<antihebb_metrics::Result<std::vec::Vec<f64>>>(<antihebb_metrics::InformationParams>::with_labels::<T>(a0, a1, a2)) }
fn f597<T: antihebb_metrics::Real>(a0: &antihebb_metrics::InformationParams, a1: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_metrics::Pairwise>>(<antihebb_metrics::InformationParams>::pairwise::<T>(a0, a1)) }
fn f598<T: antihebb_metrics::Real>(a0: &antihebb_metrics::InformationParams, a1: antihebb_core::ndarray::ArrayView2<'_, T>, a2: &(dyn std::ops::Fn(f64) -> bool + std::marker::Sync)) { forget::<antihebb_metrics::Result<antihebb_metrics::Pairwise>>(<antihebb_metrics::InformationParams>::pairwise_with::<T>(a0, a1, a2)) }
fn f599(a0: &antihebb_metrics::InformationParams, a1: usize) { forget::<std::option::Option<std::string::String>>(<antihebb_metrics::InformationParams>::warning(a0, a1)) }
fn f600() where antihebb_metrics::InformationParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + std::default::Default {}
use antihebb_metrics::Kraskov as _;
fn f602(value: &antihebb_metrics::Kraskov) { match value { antihebb_metrics::Kraskov::First {  } => { } antihebb_metrics::Kraskov::Second {  } => { } } }
fn f603() where antihebb_metrics::Kraskov: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize {}
use antihebb_metrics::Pairwise as _;
fn f605(value: &antihebb_metrics::Pairwise) { match value { antihebb_metrics::Pairwise { matrix: the_matrix, mean: the_mean, .. } => { let _: &antihebb_core::ndarray::Array2<f64> = the_matrix; let _: &std::option::Option<f64> = the_mean; } } }
fn f606() where antihebb_metrics::Pairwise: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_metrics::Across as _;
fn f608(value: &antihebb_metrics::Across) { match value { antihebb_metrics::Across::Units {  } => { } antihebb_metrics::Across::Samples {  } => { } } }
fn f609() where antihebb_metrics::Across: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
use antihebb_metrics::PerVector as _;
fn f611(value: &antihebb_metrics::PerVector) { match value { antihebb_metrics::PerVector { mean: the_mean, silent: the_silent, values: the_values, .. } => { let _: &std::option::Option<f64> = the_mean; let _: &usize = the_silent; let _: &std::vec::Vec<std::option::Option<f64>> = the_values; } } }
fn f612() where antihebb_metrics::PerVector: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + std::iter::FromIterator<std::option::Option<f64>> {}
use antihebb_metrics::Real as _;
fn f614<This: antihebb_metrics::Real>(a0: This) { forget::<f64>(<This as antihebb_metrics::Real>::widen(a0)) }
use antihebb_metrics::Lda as _;
fn f616(value: &antihebb_metrics::Lda) { match value { antihebb_metrics::Lda { .. } => { } } }
fn f617(a0: &antihebb_metrics::Lda) { forget::<&[usize]>(<antihebb_metrics::Lda>::classes(a0)) }
fn f618(a0: &antihebb_metrics::Lda) { forget::<usize>(<antihebb_metrics::Lda>::rank(a0)) }
fn f619<T: antihebb_metrics::Real>(a0: &antihebb_metrics::Lda, a1: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<std::vec::Vec<usize>>>(<antihebb_metrics::Lda>::predict::<T>(a0, a1)) }
fn f620() where antihebb_metrics::Lda: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_metrics::LdaParams as _;
fn f622(value: &antihebb_metrics::LdaParams) { match value { antihebb_metrics::LdaParams { priors: the_priors, shrinkage: the_shrinkage, .. } => { let _: &antihebb_metrics::Priors = the_priors; let _: &f64 = the_shrinkage; } } }
fn f623<T: antihebb_metrics::Real>(a0: &antihebb_metrics::LdaParams, a1: antihebb_core::ndarray::ArrayView2<'_, T>, a2: &[usize]) { forget::<antihebb_metrics::Result<antihebb_metrics::Lda>>(<antihebb_metrics::LdaParams>::fit::<T>(a0, a1, a2)) }
fn f624<T: antihebb_metrics::Real>(a0: &antihebb_metrics::LdaParams, a1: antihebb_core::ndarray::ArrayView2<'_, T>, a2: &[usize], a3: usize, a4: u64) { forget::<antihebb_metrics::Result<std::vec::Vec<usize>>>(<antihebb_metrics::LdaParams>::cross_validate::<T>(a0, a1, a2, a3, a4)) }
fn f625() where antihebb_metrics::LdaParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + serde::Serialize {}
use antihebb_metrics::Priors as _;
fn f627(value: &antihebb_metrics::Priors) { match value { antihebb_metrics::Priors::Uniform {  } => { } antihebb_metrics::Priors::Empirical {  } => { } _  => { } } }
fn f628() where antihebb_metrics::Priors: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize {}
use antihebb_metrics::ndarray as _;
use antihebb_metrics::Redundancy as _;
fn f631(value: &antihebb_metrics::Redundancy) { match value { antihebb_metrics::Redundancy { entropy: the_entropy, bit_entropy: the_bit_entropy, redundancy: the_redundancy, words: the_words, unseen: the_unseen, .. } => { let _: &f64 = the_entropy; let _: &f64 = the_bit_entropy; let _: &std::option::Option<f64> = the_redundancy; let _: &usize = the_words; let _: &f64 = the_unseen; } } }
fn f632(a0: &antihebb_metrics::Redundancy) { forget::<std::option::Option<std::string::String>>(<antihebb_metrics::Redundancy>::warning(a0)) }
fn f633() where antihebb_metrics::Redundancy: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize {}
use antihebb_metrics::redundancy as _;
fn f635<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_metrics::Redundancy>>(antihebb_metrics::redundancy::<T>(a0)) }
use antihebb_metrics::weighted_redundancy as _;
fn f637<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: &[f64]) { forget::<antihebb_metrics::Result<antihebb_metrics::Redundancy>>(antihebb_metrics::weighted_redundancy::<T>(a0, a1)) }
use antihebb_metrics::reverse_correlation as _;
fn f639<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_core::ndarray::Array2<f64>>>(antihebb_metrics::reverse_correlation::<T>(a0, a1)) }
use antihebb_metrics::Match as _;
fn f641(value: &antihebb_metrics::Match) { match value { antihebb_metrics::Match { template: the_template, cosine: the_cosine, .. } => { let _: &usize = the_template; let _: &f64 = the_cosine; } } }
fn f642() where antihebb_metrics::Match: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize {}
use antihebb_metrics::best_matches as _;
fn f644<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<std::vec::Vec<antihebb_metrics::Match>>>(antihebb_metrics::best_matches::<T>(a0, a1)) }
use antihebb_metrics::code_stability as _;
fn f646<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_metrics::PerVector>>(antihebb_metrics::code_stability::<T>(a0, a1)) }
use antihebb_metrics::cosine_matrix as _;
fn f648<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_core::ndarray::Array2<f64>>>(antihebb_metrics::cosine_matrix::<T>(a0, a1)) }
use antihebb_metrics::subspace_overlap as _;
fn f650<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<std::option::Option<f64>>>(antihebb_metrics::subspace_overlap::<T>(a0, a1)) }
use antihebb_metrics::hoyer_sparseness as _;
fn f652<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: antihebb_metrics::Across) { forget::<antihebb_metrics::Result<antihebb_metrics::PerVector>>(antihebb_metrics::hoyer_sparseness::<T>(a0, a1)) }
use antihebb_metrics::kurtosis as _;
fn f654<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: antihebb_metrics::Across) { forget::<antihebb_metrics::Result<antihebb_metrics::PerVector>>(antihebb_metrics::kurtosis::<T>(a0, a1)) }
use antihebb_metrics::treves_rolls_sparseness as _;
fn f656<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: antihebb_metrics::Across) { forget::<antihebb_metrics::Result<antihebb_metrics::PerVector>>(antihebb_metrics::treves_rolls_sparseness::<T>(a0, a1)) }
use antihebb_metrics::BothWays as _;
fn f658(value: &antihebb_metrics::BothWays) { match value { antihebb_metrics::BothWays { population: the_population, lifetime: the_lifetime, .. } => { let _: &antihebb_metrics::PerVector = the_population; let _: &antihebb_metrics::PerVector = the_lifetime; } } }
fn f659() where antihebb_metrics::BothWays: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize {}
use antihebb_metrics::Sparseness as _;
fn f661(value: &antihebb_metrics::Sparseness) { match value { antihebb_metrics::Sparseness { hoyer: the_hoyer, treves_rolls: the_treves_rolls, kurtosis: the_kurtosis, .. } => { let _: &antihebb_metrics::BothWays = the_hoyer; let _: &antihebb_metrics::BothWays = the_treves_rolls; let _: &antihebb_metrics::BothWays = the_kurtosis; } } }
fn f662() where antihebb_metrics::Sparseness: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize {}
use antihebb_metrics::Summary as _;
fn f664(value: &antihebb_metrics::Summary) { match value { antihebb_metrics::Summary { samples: the_samples, units: the_units, survey: the_survey, activity: the_activity, rates: the_rates, sparseness: the_sparseness, redundancy: the_redundancy, dispersal: the_dispersal, template_match: the_template_match, stride: the_stride, correlation: the_correlation, information: the_information, conditional_variance: the_conditional_variance, conditional_histogram: the_conditional_histogram, .. } => { let _: &usize = the_samples; let _: &usize = the_units; let _: &antihebb_metrics::Survey = the_survey; let _: &f64 = the_activity; let _: &std::vec::Vec<f64> = the_rates; let _: &antihebb_metrics::Sparseness = the_sparseness; let _: &std::option::Option<antihebb_metrics::Redundancy> = the_redundancy; let _: &std::option::Option<antihebb_metrics::Dispersal> = the_dispersal; let _: &std::option::Option<antihebb_metrics::TemplateMatch> = the_template_match; let _: &usize = the_stride; let _: &std::option::Option<f64> = the_correlation; let _: &std::option::Option<antihebb_metrics::Pairwise> = the_information; let _: &std::option::Option<f64> = the_conditional_variance; let _: &std::option::Option<antihebb_metrics::ConditionalHistogram> = the_conditional_histogram; } } }
fn f665(a0: &antihebb_metrics::Summary, a1: &[std::string::String]) { forget::<std::vec::Vec<std::string::String>>(<antihebb_metrics::Summary>::warnings(a0, a1)) }
fn f666() where antihebb_metrics::Summary: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_metrics::sparseness as _;
fn f668<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_metrics::Sparseness>>(antihebb_metrics::sparseness::<T>(a0)) }
use antihebb_metrics::summary as _;
fn f670<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>, a1: &(dyn std::ops::Fn(f64) -> bool + std::marker::Sync)) { forget::<antihebb_metrics::Result<antihebb_metrics::Summary>>(antihebb_metrics::summary::<T>(a0, a1)) }
use antihebb_metrics::Survey as _;
fn f672(value: &antihebb_metrics::Survey) { match value { antihebb_metrics::Survey { dead: the_dead, constant: the_constant, duplicated: the_duplicated, silent_samples: the_silent_samples, repeated_samples: the_repeated_samples, activity: the_activity, .. } => { let _: &std::vec::Vec<usize> = the_dead; let _: &std::vec::Vec<usize> = the_constant; let _: &std::vec::Vec<(usize,usize,)> = the_duplicated; let _: &usize = the_silent_samples; let _: &usize = the_repeated_samples; let _: &std::vec::Vec<f64> = the_activity; } } }
fn f673(a0: &antihebb_metrics::Survey, a1: &[std::string::String]) { forget::<std::vec::Vec<std::string::String>>(<antihebb_metrics::Survey>::warnings(a0, a1)) }
fn f674(a0: &antihebb_metrics::Survey) { forget::<std::option::Option<std::string::String>>(<antihebb_metrics::Survey>::repetition_warning(a0)) }
fn f675() where antihebb_metrics::Survey: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize {}
use antihebb_metrics::survey as _;
fn f677<T: antihebb_metrics::Real>(a0: antihebb_core::ndarray::ArrayView2<'_, T>) { forget::<antihebb_metrics::Result<antihebb_metrics::Survey>>(antihebb_metrics::survey::<T>(a0)) }
use antihebb_report::Fields as _;
fn f679<'a>(value: &antihebb_report::Fields<'a>) { match value { antihebb_report::Fields { .. } => { } } }
fn f680<'a>(a0: antihebb_core::ndarray::ArrayView2<'a, f64>, a1: (usize,usize,), a2: &'a [std::option::Option<antihebb_metrics::GaborFit>]) { forget::<antihebb_report::Fields<'a>>(<antihebb_report::Fields<'a>>::new(a0, a1, a2)) }
use antihebb_report::array_picture as _;
fn f682(a0: antihebb_core::ndarray::ArrayView2<'_, f64>) { forget::<antihebb_report::Result<std::string::String>>(antihebb_report::array_picture(a0)) }
use antihebb_report::fields_picture as _;
fn f684(a0: antihebb_core::ndarray::ArrayView2<'_, f32>, a1: (usize,usize,)) { forget::<antihebb_report::Result<std::string::String>>(antihebb_report::fields_picture(a0, a1)) }
use antihebb_report::measures_json as _;
fn f686(a0: &antihebb_metrics::Summary) { forget::<serde_json::Value>(antihebb_report::measures_json(a0)) }
use antihebb_report::measures_page as _;
fn f688(a0: &[(std::string::String,antihebb_metrics::Summary,)], a1: std::option::Option<antihebb_report::Fields<'_>>, a2: &[std::string::String]) { forget::<antihebb_report::Result<std::string::String>>(antihebb_report::measures_page(a0, a1, a2)) }
use antihebb_report::measures_table as _;
fn f690(a0: &[(std::string::String,antihebb_metrics::Summary,)], a1: std::option::Option<antihebb_report::Fields<'_>>) { forget::<std::vec::Vec<std::vec::Vec<std::string::String>>>(antihebb_report::measures_table(a0, a1)) }
use antihebb_report::number as _;
fn f692(a0: std::option::Option<f64>) { forget::<std::string::String>(antihebb_report::number(a0)) }
use antihebb_report::reproduction as _;
fn f694(a0: &antihebb_studies::Results) { forget::<antihebb_report::Result<std::vec::Vec<antihebb_report::File>>>(antihebb_report::reproduction(a0)) }
use antihebb_report::suite_page as _;
fn f696(a0: &antihebb_studies::suites::Comparison) { forget::<antihebb_report::Result<std::string::String>>(antihebb_report::suite_page(a0)) }
use antihebb_report::suite_table as _;
fn f698(a0: &antihebb_studies::suites::Comparison) { forget::<std::vec::Vec<std::vec::Vec<std::string::String>>>(antihebb_report::suite_table(a0)) }
use antihebb_report::sweep_picture as _;
fn f700(a0: &antihebb_studies::sweep::Sweep, a1: &antihebb_studies::results::Table) { forget::<antihebb_report::Result<std::string::String>>(antihebb_report::sweep_picture(a0, a1)) }
use antihebb_report::Animation as _;
fn f702(value: &antihebb_report::Animation) { match value { antihebb_report::Animation { .. } => { } } }
fn f703(a0: (usize,usize,)) { forget::<antihebb_report::Animation>(<antihebb_report::Animation>::new(a0)) }
fn f704(a0: &mut antihebb_report::Animation, a1: f64, a2: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<()>(<antihebb_report::Animation>::push(a0, a1, a2)) }
fn f705(a0: &antihebb_report::Animation) { forget::<antihebb_report::Result<std::vec::Vec<u8>>>(<antihebb_report::Animation>::gif(a0)) }
fn f706() where antihebb_report::Animation: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_report::curve_picture as _;
fn f708(a0: &antihebb_studies::results::Table) { forget::<antihebb_report::Result<std::string::String>>(antihebb_report::curve_picture(a0)) }
use antihebb_report::Result as _;
fn f710<T, E>(value: Box<antihebb_report::Result<T, E>>) -> Box<std::result::Result<T, E>> { value }
use antihebb_report::Error as _;
fn f712(value: &antihebb_report::Error) { match value { antihebb_report::Error { .. } => { } } }
fn f713() where antihebb_report::Error: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::error::Error + std::fmt::Display {}
use antihebb_report::File as _;
fn f715(value: &antihebb_report::File) { match value { antihebb_report::File { path: the_path, content: the_content, .. } => { let _: &std::string::String = the_path; let _: &std::string::String = the_content; } } }
fn f716() where antihebb_report::File: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
use antihebb_studies::overrides as _;
use antihebb_studies::overrides::to_json as _;
fn f719(a0: &impl serde::Serialize) { forget::<serde_json::Value>(antihebb_studies::overrides::to_json(a0)) }
use antihebb_studies::overrides::params_json as _;
fn f721(a0: &antihebb_core::models::AnyParams) { forget::<serde_json::Value>(antihebb_studies::overrides::params_json(a0)) }
use antihebb_studies::overrides::model_params as _;
fn f723(a0: &str, a1: &[(std::string::String,serde_json::Value,)]) { forget::<antihebb_studies::Result<antihebb_core::models::AnyParams>>(antihebb_studies::overrides::model_params(a0, a1)) }
use antihebb_studies::results as _;
use antihebb_studies::results::Check as _;
fn f726(value: &antihebb_studies::results::Check) { match value { antihebb_studies::results::Check { what: the_what, estimate: the_estimate, measured: the_measured, test: the_test, holds: the_holds, .. } => { let _: &std::string::String = the_what; let _: &std::option::Option<antihebb_studies::results::Estimate> = the_estimate; let _: &std::string::String = the_measured; let _: &std::string::String = the_test; let _: &std::option::Option<bool> = the_holds; } } }
fn f727() where antihebb_studies::results::Check: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::results::Claim as _;
fn f729(value: &antihebb_studies::results::Claim) { match value { antihebb_studies::results::Claim { study: the_study, id: the_id, verdict: the_verdict, paper: the_paper, measured: the_measured, checks: the_checks, note: the_note, .. } => { let _: &std::string::String = the_study; let _: &std::string::String = the_id; let _: &antihebb_studies::Verdict = the_verdict; let _: &std::string::String = the_paper; let _: &std::string::String = the_measured; let _: &std::vec::Vec<antihebb_studies::results::Check> = the_checks; let _: &std::option::Option<std::string::String> = the_note; } } }
fn f730() where antihebb_studies::results::Claim: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::results::Verdict as _;
fn f732(value: &antihebb_studies::results::Verdict) { match value { antihebb_studies::results::Verdict::Reproduced {  } => { } antihebb_studies::results::Verdict::Partly {  } => { } antihebb_studies::results::Verdict::NotReproduced {  } => { } antihebb_studies::results::Verdict::NotTested {  } => { } } }
fn f733() { let _: [antihebb_studies::Verdict; 4] = <antihebb_studies::Verdict>::ALL; }
fn f734(a0: antihebb_studies::Verdict) { forget::<&'static str>(<antihebb_studies::Verdict>::label(a0)) }
use antihebb_studies::results::Estimate as _;
fn f736(value: &antihebb_studies::results::Estimate) { match value { antihebb_studies::results::Estimate { value: the_value, low: the_low, high: the_high, n: the_n, spread: the_spread, .. } => { let _: &f64 = the_value; let _: &f64 = the_low; let _: &f64 = the_high; let _: &usize = the_n; let _: &antihebb_studies::results::Spread = the_spread; } } }
fn f737(a0: impl std::iter::IntoIterator<Item = impl std::convert::Into<std::option::Option<f64>>>) { forget::<std::option::Option<antihebb_studies::results::Estimate>>(<antihebb_studies::results::Estimate>::median(a0)) }
fn f738() where antihebb_studies::results::Estimate: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::results::Spread as _;
fn f740(value: &antihebb_studies::results::Spread) { match value { antihebb_studies::results::Spread::Range {  } => { } antihebb_studies::results::Spread::Interval {  } => { } _  => { } } }
fn f741() where antihebb_studies::results::Spread: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::results::median as _;
fn f743(a0: impl std::iter::IntoIterator<Item = f64>) { forget::<std::option::Option<f64>>(antihebb_studies::results::median(a0)) }
use antihebb_studies::results::Table as _;
fn f745(value: &antihebb_studies::results::Table) { match value { antihebb_studies::results::Table { columns: the_columns, rows: the_rows, .. } => { let _: &std::vec::Vec<std::string::String> = the_columns; let _: &std::vec::Vec<std::vec::Vec<serde_json::Value>> = the_rows; } } }
fn f746(a0: &antihebb_studies::results::Table, a1: &str) { forget::<std::option::Option<std::vec::Vec<f64>>>(<antihebb_studies::results::Table>::numbers(a0, a1)) }
fn f747(a0: &antihebb_studies::results::Table, a1: &str) { forget::<std::option::Option<std::vec::Vec<std::string::String>>>(<antihebb_studies::results::Table>::texts(a0, a1)) }
fn f748(a0: &antihebb_studies::results::Table) { forget::<std::vec::Vec<serde_json::Value>>(<antihebb_studies::results::Table>::records(a0)) }
fn f749(a0: &antihebb_studies::results::Table, a1: &str, a2: &str) { forget::<antihebb_studies::results::Table>(<antihebb_studies::results::Table>::only(a0, a1, a2)) }
fn f750(a0: &antihebb_studies::results::Table, a1: &str, a2: &str) { forget::<antihebb_studies::results::Table>(<antihebb_studies::results::Table>::except(a0, a1, a2)) }
fn f751(a0: &antihebb_studies::results::Table, a1: &str) { forget::<std::vec::Vec<(std::string::String,antihebb_studies::results::Table,)>>(<antihebb_studies::results::Table>::groups(a0, a1)) }
fn f752(a0: &antihebb_studies::results::Table, a1: impl std::io::Write) { forget::<std::io::Result<()>>(<antihebb_studies::results::Table>::write_csv(a0, a1)) }
fn f753() where antihebb_studies::results::Table: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::results::FORMAT as _;
fn f755() { let _: u32 = antihebb_studies::results::FORMAT; }
use antihebb_studies::results::Results as _;
fn f757(value: &antihebb_studies::results::Results) { match value { antihebb_studies::results::Results { format: the_format, version: the_version, scale: the_scale, seed: the_seed, claims: the_claims, studies: the_studies, .. } => { let _: &u32 = the_format; let _: &std::string::String = the_version; let _: &antihebb_studies::Scale = the_scale; let _: &u64 = the_seed; let _: &std::vec::Vec<antihebb_studies::results::Claim> = the_claims; let _: &std::vec::Vec<antihebb_studies::results::StudyRecord> = the_studies; } } }
fn f758(a0: &std::path::Path) { forget::<antihebb_studies::Result<()>>(<antihebb_studies::Results>::check_destination(a0)) }
fn f759(a0: &antihebb_studies::Results, a1: &std::path::Path) { forget::<antihebb_studies::Result<()>>(<antihebb_studies::Results>::save(a0, a1)) }
fn f760(a0: &std::path::Path) { forget::<antihebb_studies::Result<antihebb_studies::Results>>(<antihebb_studies::Results>::load(a0)) }
use antihebb_studies::results::StudyRecord as _;
fn f762(value: &antihebb_studies::results::StudyRecord) { match value { antihebb_studies::results::StudyRecord { name: the_name, title: the_title, citation: the_citation, summary: the_summary, command: the_command, notes: the_notes, parameters: the_parameters, data: the_data, tables: the_tables, arrays: the_arrays, .. } => { let _: &std::string::String = the_name; let _: &std::string::String = the_title; let _: &std::string::String = the_citation; let _: &std::string::String = the_summary; let _: &std::string::String = the_command; let _: &std::vec::Vec<antihebb_studies::results::Note> = the_notes; let _: &serde_json::Value = the_parameters; let _: &std::collections::BTreeMap<std::string::String, std::string::String> = the_data; let _: &std::collections::BTreeMap<std::string::String, antihebb_studies::results::Table> = the_tables; let _: &std::collections::BTreeMap<std::string::String, antihebb_core::ndarray::ArrayD<f32>> = the_arrays; } } }
fn f763() where antihebb_studies::results::StudyRecord: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::results::Note as _;
fn f765(value: &antihebb_studies::results::Note) { match value { antihebb_studies::results::Note { kind: the_kind, text: the_text, .. } => { let _: &antihebb_studies::results::NoteKind = the_kind; let _: &std::string::String = the_text; } } }
fn f766() where antihebb_studies::results::Note: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::results::NoteKind as _;
fn f768(value: &antihebb_studies::results::NoteKind) { match value { antihebb_studies::results::NoteKind::Warning {  } => { } antihebb_studies::results::NoteKind::FilledIn {  } => { } antihebb_studies::results::NoteKind::Changed {  } => { } _  => { } } }
fn f769() where antihebb_studies::results::NoteKind: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::samples as _;
use antihebb_studies::samples::DATASETS as _;
fn f772() { let _: &[(&str,&str,)] = antihebb_studies::samples::DATASETS; }
use antihebb_studies::samples::Samples as _;
fn f774(value: &antihebb_studies::samples::Samples) { match value { antihebb_studies::samples::Samples { raw: the_raw, labels: the_labels, preprocessing: the_preprocessing, .. } => { let _: &antihebb_core::ndarray::Array2<f32> = the_raw; let _: &std::option::Option<std::vec::Vec<usize>> = the_labels; let _: &antihebb_data::preprocess::Preprocessing = the_preprocessing; } } }
fn f775() where antihebb_studies::samples::Samples: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_studies::samples::Selection as _;
fn f777(value: &antihebb_studies::samples::Selection) { match value { antihebb_studies::samples::Selection { count: the_count, test: the_test, .. } => { let _: &std::option::Option<usize> = the_count; let _: &bool = the_test; } } }
fn f778() where antihebb_studies::samples::Selection: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq {}
use antihebb_studies::samples::stored as _;
fn f780(a0: &str) { forget::<std::option::Option<antihebb_data::datasets::Dataset>>(antihebb_studies::samples::stored(a0)) }
use antihebb_studies::samples::load as _;
fn f782(a0: &str, a1: antihebb_studies::samples::Selection, a2: &antihebb_studies::Settings, a3: &antihebb_studies::Observer<'_>) { forget::<antihebb_studies::Result<antihebb_studies::samples::Samples>>(antihebb_studies::samples::load(a0, a1, a2, a3)) }
use antihebb_studies::suites as _;
use antihebb_studies::suites::BarsParams as _;
fn f785(value: &antihebb_studies::suites::BarsParams) { match value { antihebb_studies::suites::BarsParams { samples: the_samples, side: the_side, probability: the_probability, patterns: the_patterns, .. } => { let _: &u64 = the_samples; let _: &antihebb_core::Count = the_side; let _: &antihebb_core::Probability = the_probability; let _: &antihebb_core::Count = the_patterns; } } }
fn f786() where antihebb_studies::suites::BarsParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::default::Default {}
use antihebb_studies::suites::Comparison as _;
fn f788(value: &antihebb_studies::suites::Comparison) { match value { antihebb_studies::suites::Comparison { format: the_format, version: the_version, suite: the_suite, seed: the_seed, warnings: the_warnings, models: the_models, .. } => { let _: &u32 = the_format; let _: &std::string::String = the_version; let _: &antihebb_studies::suites::Suite = the_suite; let _: &u64 = the_seed; let _: &std::vec::Vec<std::string::String> = the_warnings; let _: &std::vec::Vec<antihebb_studies::suites::Entry> = the_models; } } }
fn f789() { let _: u32 = <antihebb_studies::suites::Comparison>::FORMAT; }
fn f790(a0: &antihebb_studies::suites::Suite, a1: &str, a2: &impl serde::Serialize, a3: &impl antihebb_core::Learner, a4: &antihebb_studies::Settings, a5: &antihebb_studies::Observer<'_>) { forget::<antihebb_studies::Result<antihebb_studies::suites::Comparison>>(<antihebb_studies::suites::Comparison>::run(a0, a1, a2, a3, a4, a5)) }
fn f791(a0: &mut antihebb_studies::suites::Comparison, a1: &antihebb_studies::Settings, a2: &antihebb_studies::Observer<'_>) { forget::<antihebb_studies::Result<()>>(<antihebb_studies::suites::Comparison>::add_shipped(a0, a1, a2)) }
fn f792(a0: &antihebb_studies::suites::Comparison) { forget::<antihebb_studies::results::Table>(<antihebb_studies::suites::Comparison>::table(a0)) }
fn f793(a0: &antihebb_studies::suites::Comparison, a1: &std::path::Path) { forget::<antihebb_studies::Result<()>>(<antihebb_studies::suites::Comparison>::save(a0, a1)) }
fn f794(a0: &std::path::Path) { forget::<antihebb_studies::Result<antihebb_studies::suites::Comparison>>(<antihebb_studies::suites::Comparison>::load(a0)) }
fn f795() where antihebb_studies::suites::Comparison: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::suites::Entry as _;
fn f797(value: &antihebb_studies::suites::Entry) { match value { antihebb_studies::suites::Entry { name: the_name, params: the_params, outcome: the_outcome, .. } => { let _: &std::string::String = the_name; let _: &serde_json::Value = the_params; let _: &antihebb_studies::suites::Outcome = the_outcome; } } }
fn f798() where antihebb_studies::suites::Entry: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::suites::OcclusionParams as _;
fn f800(value: &antihebb_studies::suites::OcclusionParams) { match value { antihebb_studies::suites::OcclusionParams { samples: the_samples, cutoff: the_cutoff, input_peak: the_input_peak, training_pictures: the_training_pictures, test_pictures: the_test_pictures, levels: the_levels, small_levels: the_small_levels, hold_out: the_hold_out, .. } => { let _: &u64 = the_samples; let _: &f64 = the_cutoff; let _: &f64 = the_input_peak; let _: &usize = the_training_pictures; let _: &usize = the_test_pictures; let _: &std::vec::Vec<u32> = the_levels; let _: &std::vec::Vec<u32> = the_small_levels; let _: &bool = the_hold_out; } } }
fn f801() where antihebb_studies::suites::OcclusionParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::suites::ScenesParams as _;
fn f803(value: &antihebb_studies::suites::ScenesParams) { match value { antihebb_studies::suites::ScenesParams { samples: the_samples, side: the_side, gain: the_gain, on_off: the_on_off, equal_contrast: the_equal_contrast, training_patches: the_training_patches, test_patches: the_test_patches, paired_units: the_paired_units, .. } => { let _: &u64 = the_samples; let _: &antihebb_core::Count = the_side; let _: &antihebb_core::Positive = the_gain; let _: &bool = the_on_off; let _: &bool = the_equal_contrast; let _: &antihebb_core::Count = the_training_patches; let _: &antihebb_core::Count = the_test_patches; let _: &antihebb_core::Count = the_paired_units; } } }
fn f804() where antihebb_studies::suites::ScenesParams: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::suites::Suite as _;
fn f806(value: &antihebb_studies::suites::Suite) { match value { antihebb_studies::suites::Suite::Bars { 0: the_0 } => { let _: &antihebb_studies::suites::BarsParams = the_0; } antihebb_studies::suites::Suite::Occlusion { 0: the_0 } => { let _: &antihebb_studies::suites::OcclusionParams = the_0; } antihebb_studies::suites::Suite::Scenes { 0: the_0 } => { let _: &antihebb_studies::suites::ScenesParams = the_0; } _  => { } } }
fn f807() { let _: &[&str] = <antihebb_studies::suites::Suite>::NAMES; }
fn f808(a0: &str, a1: antihebb_studies::Scale, a2: &[(std::string::String,serde_json::Value,)]) { forget::<antihebb_studies::Result<antihebb_studies::suites::Suite>>(<antihebb_studies::suites::Suite>::named(a0, a1, a2)) }
fn f809(a0: &antihebb_studies::suites::Suite) { forget::<&'static str>(<antihebb_studies::suites::Suite>::name(a0)) }
fn f810(a0: &antihebb_studies::suites::Suite) { forget::<[&'static str; 2]>(<antihebb_studies::suites::Suite>::headlines(a0)) }
fn f811<L: antihebb_core::Learner>(a0: &antihebb_studies::suites::Suite, a1: &L, a2: &antihebb_studies::Settings, a3: &antihebb_studies::Observer<'_>) { forget::<antihebb_studies::Result<antihebb_studies::suites::Outcome>>(<antihebb_studies::suites::Suite>::run::<L>(a0, a1, a2, a3)) }
fn f812() where antihebb_studies::suites::Suite: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::suites::Outcome as _;
fn f814(value: &antihebb_studies::suites::Outcome) { match value { antihebb_studies::suites::Outcome { measures: the_measures, fields: the_fields, .. } => { let _: &serde_json::Map<std::string::String, serde_json::Value> = the_measures; let _: &antihebb_core::ndarray::Array2<f32> = the_fields; } } }
fn f815() where antihebb_studies::suites::Outcome: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::sweep as _;
use antihebb_studies::sweep::Sweep as _;
fn f818(value: &antihebb_studies::sweep::Sweep) { match value { antihebb_studies::sweep::Sweep { .. } => { } } }
fn f819(a0: &std::path::Path) { forget::<antihebb_studies::Result<antihebb_studies::sweep::Sweep>>(<antihebb_studies::sweep::Sweep>::read(a0)) }
fn f820(a0: &str) { forget::<antihebb_studies::Result<antihebb_studies::sweep::Sweep>>(<antihebb_studies::sweep::Sweep>::parse(a0)) }
fn f821(a0: &antihebb_studies::sweep::Sweep) { forget::<usize>(<antihebb_studies::sweep::Sweep>::cells(a0)) }
fn f822(a0: &antihebb_studies::sweep::Sweep) { forget::<&antihebb_studies::suites::Suite>(<antihebb_studies::sweep::Sweep>::suite(a0)) }
fn f823(a0: &antihebb_studies::sweep::Sweep) { forget::<&[std::string::String]>(<antihebb_studies::sweep::Sweep>::keys(a0)) }
fn f824(a0: &antihebb_studies::sweep::Sweep, a1: antihebb_studies::sweep::Work, a2: &antihebb_studies::Settings, a3: &antihebb_studies::Observer<'_>) { forget::<antihebb_studies::Result<antihebb_studies::results::Table>>(<antihebb_studies::sweep::Sweep>::run(a0, a1, a2, a3)) }
fn f825() where antihebb_studies::sweep::Sweep: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_studies::sweep::configure as _;
fn f827(a0: &str, a1: &str, a2: antihebb_studies::Scale, a3: &[(std::string::String,serde_json::Value,)]) { forget::<antihebb_studies::Result<(antihebb_studies::suites::Suite,antihebb_core::models::AnyParams,)>>(antihebb_studies::sweep::configure(a0, a1, a2, a3)) }
use antihebb_studies::sweep::Work as _;
fn f829(value: &antihebb_studies::sweep::Work) { match value { antihebb_studies::sweep::Work::All {  } => { } antihebb_studies::sweep::Work::Cell { 0: the_0 } => { let _: &usize = the_0; } antihebb_studies::sweep::Work::Nothing {  } => { } _  => { } } }
fn f830() where antihebb_studies::sweep::Work: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
use antihebb_studies::training as _;
use antihebb_studies::training::scale_advice as _;
fn f833(a0: &antihebb_core::models::AnyParams, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<std::option::Option<std::string::String>>(antihebb_studies::training::scale_advice(a0, a1)) }
use antihebb_studies::training::suited_gain as _;
fn f835(a0: &antihebb_core::models::AnyParams, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<f32>(antihebb_studies::training::suited_gain(a0, a1)) }
use antihebb_studies::training::DEFAULT_SAMPLES as _;
fn f837() { let _: u64 = antihebb_studies::training::DEFAULT_SAMPLES; }
use antihebb_studies::training::Trained as _;
fn f839(value: &antihebb_studies::training::Trained) { match value { antihebb_studies::training::Trained { preprocessing: the_preprocessing, record: the_record, .. } => { let _: &antihebb_data::preprocess::Preprocessing = the_preprocessing; let _: &antihebb_studies::training::Record = the_record; } } }
fn f840(a0: &antihebb_studies::training::Trained, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_studies::Result<std::vec::Vec<std::string::String>>>(<antihebb_studies::training::Trained>::warnings(a0, a1)) }
fn f841(a0: &antihebb_studies::training::Trained, a1: antihebb_core::Convergence) { forget::<std::option::Option<std::string::String>>(<antihebb_studies::training::Trained>::convergence_warning(a0, a1)) }
fn f842(a0: &antihebb_studies::training::Trained) { forget::<std::option::Option<std::string::String>>(<antihebb_studies::training::Trained>::unfinished_warning(a0)) }
fn f843(a0: &antihebb_studies::training::Trained, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<std::option::Option<std::string::String>>(<antihebb_studies::training::Trained>::scale_warning(a0, a1)) }
fn f844(a0: &antihebb_studies::training::Trained, a1: &std::path::Path) { forget::<antihebb_studies::Result<()>>(<antihebb_studies::training::Trained>::save(a0, a1)) }
fn f845(a0: &std::path::Path) { forget::<antihebb_studies::Result<antihebb_studies::training::Trained>>(<antihebb_studies::training::Trained>::load(a0)) }
fn f846(a0: &std::path::Path) { forget::<bool>(<antihebb_studies::training::Trained>::is_at(a0)) }
fn f847(a0: &antihebb_studies::training::Trained) { forget::<antihebb_studies::Result<antihebb_core::ModelFile>>(<antihebb_studies::training::Trained>::to_file(a0)) }
fn f848(a0: &antihebb_core::ModelFile) { forget::<antihebb_studies::Result<antihebb_studies::training::Trained>>(<antihebb_studies::training::Trained>::from_file(a0)) }
fn f849(a0: antihebb_core::models::AnyParams, a1: antihebb_core::ndarray::ArrayView2<'_, f32>, a2: &antihebb_core::Training, a3: &antihebb_core::GoOn<'_>) { forget::<antihebb_studies::Result<antihebb_studies::training::Trained>>(<antihebb_studies::training::Trained>::fit(a0, a1, a2, a3)) }
fn f850(a0: &antihebb_core::models::AnyParams, a1: (usize,usize,)) { forget::<antihebb_studies::Result<()>>(<antihebb_studies::training::Trained>::check_size(a0, a1)) }
fn f851(a0: &mut antihebb_studies::training::Trained, a1: antihebb_core::ndarray::ArrayView2<'_, f32>, a2: u64) { forget::<antihebb_studies::Result<()>>(<antihebb_studies::training::Trained>::train(a0, a1, a2)) }
fn f852(a0: &mut antihebb_studies::training::Trained, a1: antihebb_core::ndarray::ArrayView2<'_, f32>, a2: &antihebb_core::GoOn<'_>) { forget::<antihebb_studies::Result<antihebb_core::Convergence>>(<antihebb_studies::training::Trained>::learn(a0, a1, a2)) }
fn f853(a0: &antihebb_studies::training::Trained, a1: antihebb_core::ndarray::ArrayView2<'_, f32>, a2: &antihebb_core::GoOn<'_>) { forget::<antihebb_studies::Result<antihebb_core::Encoded>>(<antihebb_studies::training::Trained>::encode(a0, a1, a2)) }
fn f854(a0: &antihebb_studies::training::Trained, a1: antihebb_core::ndarray::ArrayView2<'_, f32>, a2: &antihebb_core::GoOn<'_>) { forget::<antihebb_studies::Result<antihebb_core::Encoded>>(<antihebb_studies::training::Trained>::encode_prepared(a0, a1, a2)) }
fn f855(a0: &mut antihebb_studies::training::Trained, a1: antihebb_core::ndarray::ArrayView2<'_, f32>) { forget::<antihebb_studies::Result<()>>(<antihebb_studies::training::Trained>::note_progress(a0, a1)) }
fn f856(a0: &antihebb_studies::training::Trained) { forget::<&antihebb_core::models::AnyParams>(<antihebb_studies::training::Trained>::params(a0)) }
fn f857(a0: &antihebb_studies::training::Trained) { forget::<&antihebb_core::models::AnyModel>(<antihebb_studies::training::Trained>::model(a0)) }
fn f858(a0: &antihebb_studies::training::Trained) { forget::<antihebb_core::Seed>(<antihebb_studies::training::Trained>::seed(a0)) }
fn f859(a0: &antihebb_studies::training::Trained) { forget::<u64>(<antihebb_studies::training::Trained>::samples_seen(a0)) }
fn f860(a0: &antihebb_studies::training::Trained) { forget::<antihebb_studies::Result<antihebb_core::ndarray::Array2<f32>>>(<antihebb_studies::training::Trained>::signed_fields(a0)) }
fn f861(a0: &antihebb_studies::training::Trained) { forget::<(usize,usize,)>(<antihebb_studies::training::Trained>::field_shape(a0)) }
fn f862(a0: &antihebb_studies::training::Trained) { forget::<usize>(<antihebb_studies::training::Trained>::sample_width(a0)) }
fn f863() where antihebb_studies::training::Trained: std::marker::Send + std::marker::Sync + std::marker::Unpin {}
use antihebb_studies::training::Record as _;
fn f865(value: &antihebb_studies::training::Record) { match value { antihebb_studies::training::Record { goal: the_goal, data: the_data, input_length: the_input_length, convergence: the_convergence, .. } => { let _: &u64 = the_goal; let _: &std::option::Option<std::string::String> = the_data; let _: &std::option::Option<f64> = the_input_length; let _: &antihebb_core::Convergence = the_convergence; } } }
fn f866(a0: &antihebb_studies::training::Record) { forget::<antihebb_studies::results::Table>(<antihebb_studies::training::Record>::curve(a0)) }
fn f867() where antihebb_studies::training::Record: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::Error as _;
fn f869(value: &antihebb_studies::Error) { match value { antihebb_studies::Error::Model { 0: the_0 } => { let _: &antihebb_core::Error = the_0; } antihebb_studies::Error::Data { 0: the_0 } => { let _: &antihebb_data::Error = the_0; } antihebb_studies::Error::Metric { 0: the_0 } => { let _: &antihebb_metrics::Error = the_0; } antihebb_studies::Error::Stored { path: the_path, problem: the_problem } => { let _: &std::path::PathBuf = the_path; let _: &std::string::String = the_problem; } antihebb_studies::Error::Setting { 0: the_0 } => { let _: &std::string::String = the_0; } _  => { } } }
fn f870() where antihebb_studies::Error: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::error::Error + std::fmt::Display + std::convert::From<antihebb_core::Error> + std::convert::From<antihebb_data::Error> + std::convert::From<antihebb_metrics::Error> {}
use antihebb_studies::Result as _;
fn f872<T, E>(value: Box<antihebb_studies::Result<T, E>>) -> Box<std::result::Result<T, E>> { value }
use antihebb_studies::Results as _;
fn f874(value: &antihebb_studies::Results) { match value { antihebb_studies::Results { format: the_format, version: the_version, scale: the_scale, seed: the_seed, claims: the_claims, studies: the_studies, .. } => { let _: &u32 = the_format; let _: &std::string::String = the_version; let _: &antihebb_studies::Scale = the_scale; let _: &u64 = the_seed; let _: &std::vec::Vec<antihebb_studies::results::Claim> = the_claims; let _: &std::vec::Vec<antihebb_studies::results::StudyRecord> = the_studies; } } }
fn f875(a0: &std::path::Path) { forget::<antihebb_studies::Result<()>>(<antihebb_studies::Results>::check_destination(a0)) }
fn f876(a0: &antihebb_studies::Results, a1: &std::path::Path) { forget::<antihebb_studies::Result<()>>(<antihebb_studies::Results>::save(a0, a1)) }
fn f877(a0: &std::path::Path) { forget::<antihebb_studies::Result<antihebb_studies::Results>>(<antihebb_studies::Results>::load(a0)) }
fn f878() where antihebb_studies::Results: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::Verdict as _;
fn f880(value: &antihebb_studies::Verdict) { match value { antihebb_studies::Verdict::Reproduced {  } => { } antihebb_studies::Verdict::Partly {  } => { } antihebb_studies::Verdict::NotReproduced {  } => { } antihebb_studies::Verdict::NotTested {  } => { } } }
fn f881() { let _: [antihebb_studies::Verdict; 4] = <antihebb_studies::Verdict>::ALL; }
fn f882(a0: antihebb_studies::Verdict) { forget::<&'static str>(<antihebb_studies::Verdict>::label(a0)) }
fn f883() where antihebb_studies::Verdict: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::Event as _;
fn f885(value: &antihebb_studies::Event) { match value { antihebb_studies::Event::Stage { name: the_name, jobs: the_jobs, kept: the_kept } => { let _: &std::string::String = the_name; let _: &usize = the_jobs; let _: &usize = the_kept; } antihebb_studies::Event::Progress { 0: the_0 } => { let _: &f64 = the_0; } antihebb_studies::Event::Warning { 0: the_0 } => { let _: &std::string::String = the_0; } antihebb_studies::Event::Data { 0: the_0 } => { let _: &antihebb_data::datasets::Event = the_0; } _  => { } } }
fn f886() where antihebb_studies::Event: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq {}
use antihebb_studies::Observer as _;
fn f888<'a>(value: Box<antihebb_studies::Observer<'a>>) -> Box<(dyn std::ops::Fn(antihebb_studies::Event) + std::marker::Sync + 'a)> { value }
use antihebb_studies::Scale as _;
fn f890(value: &antihebb_studies::Scale) { match value { antihebb_studies::Scale::Smoke {  } => { } antihebb_studies::Scale::Standard {  } => { } antihebb_studies::Scale::Paper {  } => { } _  => { } } }
fn f891() { let _: &[antihebb_studies::Scale] = <antihebb_studies::Scale>::ALL; }
fn f892(a0: antihebb_studies::Scale) { forget::<&'static str>(<antihebb_studies::Scale>::name(a0)) }
fn f893() where antihebb_studies::Scale: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::de::DeserializeOwned {}
use antihebb_studies::Settings as _;
fn f895(value: &antihebb_studies::Settings) { match value { antihebb_studies::Settings { scale: the_scale, seed: the_seed, sources: the_sources, dataset: the_dataset, images: the_images, macaque: the_macaque, photo: the_photo, parts: the_parts, stop: the_stop, .. } => { let _: &antihebb_studies::Scale = the_scale; let _: &u64 = the_seed; let _: &antihebb_data::datasets::Sources = the_sources; let _: &antihebb_data::datasets::Dataset = the_dataset; let _: &std::option::Option<(std::path::PathBuf,std::option::Option<std::string::String>,)> = the_images; let _: &std::option::Option<(std::path::PathBuf,std::option::Option<std::string::String>,)> = the_macaque; let _: &std::option::Option<(std::path::PathBuf,std::option::Option<std::string::String>,)> = the_photo; let _: &std::option::Option<std::path::PathBuf> = the_parts; let _: &std::sync::Arc<std::sync::atomic::AtomicBool> = the_stop; } } }
fn f896(a0: antihebb_studies::Scale, a1: u64) { forget::<antihebb_studies::Settings>(<antihebb_studies::Settings>::new(a0, a1)) }
fn f897() where antihebb_studies::Settings: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug {}
use antihebb_studies::Study as _;
fn f899(value: &antihebb_studies::Study) { match value { antihebb_studies::Study::Foldiak1990 {  } => { } antihebb_studies::Study::Sanger1989 {  } => { } antihebb_studies::Study::Fomin1995 {  } => { } antihebb_studies::Study::Wiltschut2009 {  } => { } antihebb_studies::Study::Kermani2015 {  } => { } _  => { } } }
fn f900() { let _: &[antihebb_studies::Study] = <antihebb_studies::Study>::ALL; }
fn f901(a0: antihebb_studies::Study) { forget::<&'static str>(<antihebb_studies::Study>::name(a0)) }
fn f902() where antihebb_studies::Study: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
use antihebb_studies::reproduce as _;
fn f904(a0: &[antihebb_studies::Study], a1: &antihebb_studies::Settings, a2: &antihebb_studies::Observer<'_>) { forget::<antihebb_studies::Result<antihebb_studies::Results>>(antihebb_studies::reproduce(a0, a1, a2)) }
