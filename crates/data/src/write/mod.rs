//! Writing files so that no failure leaves half of one behind.

pub(crate) mod atomic;
pub mod npy;
pub mod npz;
pub(crate) mod temporary;
