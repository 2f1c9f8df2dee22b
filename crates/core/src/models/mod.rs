//! The shipped models. Each has a parameter type, whose presets carry its paper's values.

mod any;
mod dictionary;
mod fixed;
mod relaxation;
mod scratch;
mod sigmoid;
mod streaming;

pub use fixed::FixedCode;
pub use relaxation::{Descent, Relaxation};
pub use scratch::LayerScratch;
pub use streaming::Schedule;

pub use crate::any_model::AnyModel;
pub use crate::definition::CustomParams;

any::shipped! {
    foldiak: Foldiak(FoldiakParams) = FOLDIAK;
    foldiak_linear: FoldiakLinear(FoldiakLinearParams) = FOLDIAK_LINEAR;
    competitive: Competitive(CompetitiveParams) = COMPETITIVE;
    gha: Oja(GhaParams) = OJA, Gha(GhaParams) = GHA;
    autoencoder: Autoencoder(AutoencoderParams) = AUTOENCODER;
    fomin: FominTraditional(FominParams) = TRADITIONAL, FominGrowth(FominParams) = GROWTH;
    wiltschut: Wiltschut(WiltschutParams) = WILTSCHUT;
    hnn: Hnn(HnnParams) = HNN;
    pcbc: Pcbc(PcbcParams) = PCBC;
    nmfsc: Nmfsc(NmfscParams) = NMFSC;
    fastica: FastIca(FastIcaParams) = FASTICA;
    sparsenet: Sparsenet(SparsenetParams) = SPARSENET;
    lca: Lca(LcaParams) = LCA;
    sailnet: Sailnet(SailnetParams) = SAILNET;
    psp: Psp(PspParams) = PSP;
    nsm: Nsm(NsmParams) = NSM;
    krotov: Krotov(KrotovParams) = KROTOV;
    softhebb: SoftHebb(SoftHebbParams) = SOFTHEBB;
    random: Random(RandomParams) = RANDOM, RandomGabor(RandomGaborParams) = RANDOM_GABOR;
    pca: Pca(PcaParams) = PCA;
    kmeans: KMeans(KMeansParams) = KMEANS;
    equations: Equations(EquationsParams) = EQUATIONS;
    stack: Stack(StackParams) = STACK;
}
