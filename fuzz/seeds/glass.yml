REFERENCES: "A <b>book</b>"
DATA:
  - type: formula 4
    wavelength_range: 0.3 2.5
    coefficients: 2 1.5 0 0.05 1
  - type: tabulated k
    data: |
        0.6 3E-2
        0.4 1E-2
