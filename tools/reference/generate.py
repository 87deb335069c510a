"""Writes the independent values that kalor-thermo is tested against. None of them passes through Kalor."""

import correlations
import gases
import liquids

if __name__ == "__main__":
    liquids.write_all()
    gases.write_all()
    correlations.write_all()
