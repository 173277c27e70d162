-F nrgrid_core.f
rtl/card/nrgrid_card.sv
rtl/card/nrgrid_mailbox.sv
rtl/card/nrgrid_management.sv
rtl/card/nrgrid_register_bridge.sv
