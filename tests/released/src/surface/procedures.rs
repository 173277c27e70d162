//! What `nrgrid::procedures` had in the releases.

use super::names::*;

const _: () = {
    implements!(Beam: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Beam {
        rule: BeamRule,
        coreset: Option<u8>,
        tci_state: Option<u8>,
        qcl: Vec<Qcl>,
        yields_to: Option<u8>,
    });
};

const _: () = {
    implements!(BeamRule: Clone + Copy + Debug + Display + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    const _: &[BeamRule] = &[
        BeamRule::AssociatedSsb,
        BeamRule::RandomAccess,
        BeamRule::InitialAccess,
        BeamRule::Indicated,
        BeamRule::SchedulingCoreset,
        BeamRule::DefaultCoreset,
        BeamRule::OtherSignal,
        BeamRule::PdcchOrder,
        BeamRule::LowestActive,
    ];
    const _: &[BeamRule] = BeamRule::ALL;
    const fn name(own: BeamRule) -> &'static str {
        BeamRule::name(own)
    }
    fn meaning(own: BeamRule) -> &'static str {
        BeamRule::meaning(own)
    }
};

const _: () = {
    implements!(Checker: Clone + Debug + Default + Send + Sync);
    fn configuration(ue: &UeConfig) -> Vec<Finding> {
        Checker::configuration(ue)
    }
    fn grant(
        own: &mut Checker,
        ue: &UeConfig,
        tracker: &MacCeTracker,
        grant: &Grant,
        tag: u64,
    ) -> Vec<Finding> {
        Checker::grant(own, ue, tracker, grant, tag)
    }
};

const _: () = {
    implements!(CsiRsPower: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(CsiRsPower { id: u8, epre_dbm: Option<i16>, pdsch_epre_dbm: Option<i16> });
    fn pdcch_epre_dbm(own: &CsiRsPower) -> Option<i16> {
        CsiRsPower::pdcch_epre_dbm(own)
    }
};

const _: () = {
    implements!(CsiTrigger: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(CsiTrigger {
        state: u8,
        reports: Vec<u8>,
        csi_rs: Vec<TriggeredCsiRs>,
        csi_im: Vec<TriggeredCsiIm>,
        omitted_reports: Vec<u8>,
    });
};

const _: () = {
    implements!(Finding: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Finding { rule: Rule, grants: Vec<u64>, message: String });
};

const _: () = {
    implements!(MacCe: Clone + Debug + Eq + PartialEq + Send + Sync);
    const _: fn(SemiPersistentSet) -> MacCe = MacCe::Activate;
    const _: fn(SemiPersistentSet) -> MacCe = MacCe::Deactivate;
    const _: fn(Vec<u8>) -> MacCe = MacCe::PdschTci;
    fn pdcchtci(coreset: u8, state: u8) -> MacCe {
        MacCe::PdcchTci { coreset, state }
    }
    const _: fn(Vec<u8>) -> MacCe = MacCe::TriggerStates;
    const _: fn(u8) -> MacCe = MacCe::DifferentialKOffset;
    const _: fn(Vec<Option<u8>>) -> MacCe = MacCe::UnifiedTci;
    fn tciindication(codepoint: u8, last_symbol: u8) -> MacCe {
        MacCe::TciIndication { codepoint, last_symbol }
    }
};

const _: () = {
    implements!(MacCeTracker: Clone + Debug + Default + Send + Sync);
    fn beam(own: &MacCeTracker, ue: &UeConfig, grant: &Grant) -> Result<Option<Beam>, ConfigError> {
        MacCeTracker::beam(own, ue, grant)
    }
    fn acknowledge(own: &mut MacCeTracker, ue: &UeConfig, grant: &Grant) {
        MacCeTracker::acknowledge(own, ue, grant)
    }
    fn csi_trigger(
        own: &MacCeTracker,
        ue: &UeConfig,
        grant: &Grant,
        downlink: &[Grant],
    ) -> Result<Option<CsiTrigger>, ConfigError> {
        MacCeTracker::csi_trigger(own, ue, grant, downlink)
    }
    fn record(
        own: &mut MacCeTracker,
        ue: &UeConfig,
        bwp: Option<u8>,
        part3: (u16, u16),
        content: MacCe,
    ) -> Result<(), ConfigError> {
        MacCeTracker::record(own, ue, bwp, part3, content)
    }
    fn prepare(own: &mut MacCeTracker, ue: &UeConfig, grant: &mut Grant) {
        MacCeTracker::prepare(own, ue, grant)
    }
    fn parts(own: &MacCeTracker, ue: &UeConfig, grant: &Grant) -> Result<Vec<Part>, ConfigError> {
        MacCeTracker::parts(own, ue, grant)
    }
};

const _: () = {
    implements!(Part: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Part { harq: Option<u8>, ndi: bool, beam: Option<Beam> });
};

const _: () = {
    implements!(Power: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Power { sss_dbm: Option<i16>, csi_rs: Vec<CsiRsPower> });
    fn of(ue: &UeConfig) -> Power {
        Power::of(ue)
    }
};

const _: () = {
    implements!(Rule: Clone + Copy + Debug + Display + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    const _: &[Rule] = &[
        Rule::Configuration,
        Rule::QclType,
        Rule::Refused,
        Rule::Warning,
        Rule::HarqProcess,
        Rule::Layers,
        Rule::PdcchPosition,
        Rule::SpsActivation,
        Rule::Tci,
        Rule::CsiRequest,
        Rule::Overlap,
        Rule::OutOfOrder,
        Rule::HarqBusy,
        Rule::HarqAckOrder,
        Rule::SiGap,
        Rule::OnePerSlot,
        Rule::UplinkOverlap,
        Rule::UplinkOutOfOrder,
        Rule::UplinkHarqBusy,
        Rule::TrackingSymbols,
        Rule::MaySkip,
        Rule::PdcchPriority,
        Rule::SrsSwitching,
    ];
    const _: &[Rule] = Rule::ALL;
    const fn name(own: Rule) -> &'static str {
        Rule::name(own)
    }
    fn meaning(own: Rule) -> &'static str {
        Rule::meaning(own)
    }
    fn is_error(own: Rule) -> bool {
        Rule::is_error(own)
    }
    fn clause(own: Rule) -> &'static str {
        Rule::clause(own)
    }
};

const _: () = {
    implements!(TriggeredCsiIm: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(TriggeredCsiIm { set: u8, sfn: u16, slot: u16 });
};

const _: () = {
    implements!(TriggeredCsiRs: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(TriggeredCsiRs {
        set: u8,
        resource: u8,
        sfn: u16,
        slot: u16,
        symbol: u8,
        before_pdcch: bool,
        beam: Beam,
    });
};

const _: () = {
    fn sps_occasions(
        ue: &UeConfig,
        activation: &Grant,
    ) -> Result<impl Iterator<Item = Grant>, Refusal> {
        nrgrid::procedures::sps_occasions(ue, activation)
    }
};

const _: () = {
    fn type_1_occasions(
        ue: &UeConfig,
        bwp: Option<u8>,
        index: u8,
    ) -> Result<impl Iterator<Item = Grant>, dci::DciError> {
        nrgrid::procedures::type_1_occasions(ue, bwp, index)
    }
};

const _: () = {
    fn type_2_occasions(
        ue: &UeConfig,
        activation: &Grant,
    ) -> Result<impl Iterator<Item = Grant>, Refusal> {
        nrgrid::procedures::type_2_occasions(ue, activation)
    }
};
