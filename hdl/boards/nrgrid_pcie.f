-F ../nrgrid_card.f
pcie/nrgrid_pcie_pkg.sv
pcie/nrgrid_pcie_card.sv
pcie/nrgrid_pcie_completer.sv
pcie/nrgrid_pcie_msix.sv
pcie/nrgrid_pcie_reader.sv
pcie/nrgrid_pcie_requester.sv
pcie/nrgrid_pcie_writer.sv
