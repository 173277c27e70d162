//! The kind of grant that a DU sends most.

use crate::grant::Grant;
use nrgrid_tables::codes::{DciFormat, RntiType};

impl Grant {
    /// Whether it is DCI 1_1 with the C-RNTI and one transport block, and nothing rarer. The `cpu`
    /// engine has a short way for those, which reads only the fields that are free here.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_usual(&self) -> bool {
        // No `..`, so that a new field has to be placed.
        let Self {
            format,
            rnti_type,
            pdcch_scs,
            scaled_riv,
            tb_scaling,
            si_indicator,
            second_block,
            sps,
            start_symbol,
            hopping,
            rar,
            msg3_repeated,
            layers,
            ptrs_layer,
            second_ptrs_layer,
            csi_only,
            uci,
            beta_offset,
            cbgti,
            active_sets,
            sfn: _,
            slot: _,
            rnti: _,
            bwp: _,
            search_space: _,
            pdcch: _,
            pdcch_symbol: _,
            fdra: _,
            tdra: _,
            vrb_interleaved: _,
            rate_match: _,
            zp_trigger: _,
            antenna_ports: _,
            ndi: _,
            earlier_ndis: _,
            block,
            sps_index: _,
            csi_request: _,
            dmrs_init: _,
            tci: _,
            harq: _,
            k1: _,
            order_coreset: _,
            autonomous_si: _,
        } = self;
        let flags = scaled_riv | si_indicator | sps | hopping | rar | msg3_repeated | csi_only;
        (*format, *rnti_type, *layers) == (DciFormat::Dl1_1, RntiType::C, 1)
            && u8::from(flags) | tb_scaling | ptrs_layer | beta_offset | (block.rv >> 2) == 0
            && (pdcch_scs.is_none() && second_block.is_none() && start_symbol.is_none())
            && (second_ptrs_layer.is_none() && uci.is_empty() && cbgti.is_none())
            && active_sets.is_steady()
    }
}
