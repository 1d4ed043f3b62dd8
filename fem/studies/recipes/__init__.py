"""The published studies, one to a file."""

from fem.studies.recipe import Recipe
from fem.studies.recipes.excavations import Excavations
from fem.studies.recipes.fill_height import FillHeight
from fem.studies.recipes.heel_length import HeelLength
from fem.studies.recipes.minimum_pressure import MinimumPressure
from fem.studies.recipes.slipline_tables import SliplineTables
from fem.studies.recipes.springs_above import SpringsAbove
from fem.studies.recipes.springs_below import SpringsBelow

RECIPES: dict[str, type[Recipe]] = {
    recipe.model_fields["analysis"].default: recipe
    for recipe in (Excavations, SpringsBelow, SpringsAbove, MinimumPressure, FillHeight, HeelLength, SliplineTables)
}
