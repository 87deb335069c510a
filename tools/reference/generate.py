"""Writes the independent values that the physics is tested against. None of them passes through Kalor."""

import correlations
import gases
import liquids
import ratings

if __name__ == "__main__":
    liquids.write_all()
    gases.write_all()
    correlations.write_all()
    ratings.write_all()
