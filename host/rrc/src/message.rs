//! What each kind of message does to the configuration (TS 38.331 5.2.2, 5.3.3, 5.3.5).

use crate::value::Value;

pub struct Message {
    pub name: &'static str,
    pub updates: Vec<Update>,
}

pub enum Update {
    Mib(Value),
    /// A `CellGroupConfig`, or SIB1 in the shape of one.
    CellGroup(Value),
    /// SIB20.
    Broadcast(Value),
    /// The IEs of an `MBSBroadcastConfiguration`.
    Sessions(Value),
    ReleaseDedicated,
    ReleaseScg,
}

/// Each message's type, and where its channel wrapper has it.
const MESSAGES: [(&str, &str); 7] = [
    ("SystemInformation", "message.c1.systemInformation"),
    ("MBSBroadcastConfiguration-r17", "message.c1.mbsBroadcastConfiguration-r17"),
    ("MIB", "message.mib"),
    ("SIB1", "message.c1.systemInformationBlockType1"),
    ("RRCSetup", "message.c1.rrcSetup"),
    ("RRCResume", "message.c1.rrcResume"),
    ("RRCReconfiguration", "message.c1.rrcReconfiguration"),
];

impl Message {
    /// `None` if the value is a spare or a future extension, and so no message that we know.
    pub fn new(type_name: &'static str, value: &Value) -> Option<Self> {
        let unwrapped = MESSAGES.into_iter().find_map(|(name, path)| Some((name, value.at(path)?)));
        let (name, value) = unwrapped.unwrap_or((type_name, value));
        let mut updates = Vec::new();
        match name {
            "MIB" => updates.push(Update::Mib(value.clone())),
            "CellGroupConfig" => updates.push(Update::CellGroup(value.clone())),
            "SIB1" => updates.extend(value.get("servingCellConfigCommon").map(sib1)),
            "SIB20-r17" => updates.push(Update::Broadcast(value.clone())),
            "SystemInformation" => {
                let blocks = value.at("criticalExtensions.systemInformation.sib-TypeAndInfo")?;
                let sib20 = blocks.items().iter().find_map(|block| block.get("sib20-v1700"));
                updates.extend(sib20.cloned().map(Update::Broadcast));
            }
            "MBSBroadcastConfiguration-r17" => {
                let ies = value.at("criticalExtensions.mbsBroadcastConfiguration-r17")?;
                updates.push(Update::Sessions(ies.clone()));
            }
            "RRCSetup" => {
                updates.push(Update::ReleaseDedicated);
                dedicated(value.at("criticalExtensions.rrcSetup")?, &mut updates);
            }
            "RRCResume" => dedicated(value.at("criticalExtensions.rrcResume")?, &mut updates),
            _ => dedicated(value.at(RECONFIGURATION)?, &mut updates),
        }
        Some(Self { name, updates })
    }

    pub fn mib(&self) -> Option<&Value> {
        if let [Update::Mib(mib)] = &self.updates[..] { Some(mib) } else { None }
    }

    /// Whether a person would hardly give us this: it changes nothing, or it is a MIB that bars
    /// its cell or sets its spare bit.
    pub fn is_unlikely(&self) -> bool {
        self.updates.is_empty()
            || self.mib().is_some_and(|mib| {
                mib.get("cellBarred") == Some(&Value::Enumerated("barred"))
                    || mib.get("spare") == Some(&Value::Bits(vec![true]))
            })
    }
}

const RECONFIGURATION: &str = "criticalExtensions.rrcReconfiguration";

/// Collects the updates of a message's IEs and of its chain of non-critical extensions.
fn dedicated(ies: &Value, updates: &mut Vec<Update>) {
    let chain = || std::iter::successors(Some(ies), |ies| ies.get("nonCriticalExtension"));
    let find = |path: &str| chain().find_map(|ies| ies.at(path));
    if find("fullConfig").is_some() {
        // In the SCG's own message it leaves the MCG alone.
        let scg_only = find("secondaryCellGroup").is_some() && find("masterCellGroup").is_none();
        updates.push(if scg_only { Update::ReleaseScg } else { Update::ReleaseDedicated });
    }
    updates.extend(find("masterCellGroup").cloned().map(Update::CellGroup));
    updates.extend(find("secondaryCellGroup").cloned().map(Update::CellGroup));
    updates.extend(find("dedicatedSIB1-Delivery.servingCellConfigCommon").map(sib1));

    let scg = |path: &str| find(&format!("mrdc-SecondaryCellGroupConfig.{path}"));
    if scg("release").or(scg("setup.mrdc-ReleaseAndAdd")).is_some() {
        updates.push(Update::ReleaseScg);
    }
    let nested = scg("setup.mrdc-SecondaryCellGroup.nr-SCG")
        .or(find("mrdc-SecondaryCellGroup-r16.nr-SCG-r16"));
    if let Some(ies) = nested.and_then(|message| message.at(RECONFIGURATION)) {
        dedicated(ies, updates);
    }
}

/// SIB1's common configuration as a delta of the master cell group, so that handovers merge with it.
fn sib1(common: &Value) -> Update {
    let renamed = |value: &Value, from: &str, to: &'static str| {
        let rename =
            |(name, value): (&'static str, Value)| (if name == from { to } else { name }, value);
        value.fields().iter().cloned().map(rename).collect::<Vec<_>>()
    };
    let mut fields = renamed(common, "ssb-PeriodicityServingCell", "ssb-periodicityServingCell");
    for (_, downlink) in fields.iter_mut().filter(|field| field.0 == "downlinkConfigCommon") {
        *downlink = Value::Sequence(renamed(downlink, "frequencyInfoDL", "frequencyInfoDL-SIB"));
    }
    let parents = ["spCellConfigCommon", "reconfigurationWithSync", "spCellConfig"];
    let wrap = |inner, name| Value::Sequence(vec![(name, inner)]);
    Update::CellGroup(parents.into_iter().fold(Value::Sequence(fields), wrap))
}
