# The hard block places its own lanes, in quads 224 to 227, and derives the 250 MHz clock.

set_property PACKAGE_PIN AM11 [get_ports pcie_clock_p_i]
set_property PACKAGE_PIN AM10 [get_ports pcie_clock_n_i]
create_clock -name pcie_reference -period 10.000 [get_ports pcie_clock_p_i]

set_property PACKAGE_PIN BD21 [get_ports pcie_reset_ni]
set_property IOSTANDARD LVCMOS12 [get_ports pcie_reset_ni]
set_property PULLUP true [get_ports pcie_reset_ni]
set_false_path -from [get_ports pcie_reset_ni]

# The link has to train soon after power-on.
set_property BITSTREAM.GENERAL.COMPRESS true [current_design]
set_property BITSTREAM.CONFIG.SPI_BUSWIDTH 4 [current_design]
set_property CONFIG_VOLTAGE 1.8 [current_design]
